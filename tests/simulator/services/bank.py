"""A bank, which knows only the files that it is handed."""

from billing.books.money.payments import Payment
from billing.books.money.zengin import DEBIT, records_in
from portal.demo.bank import Movement, answer


class Bank:
    def __init__(self, means):
        self._means = means
        self._files = {}
        self.results = []
        # By the retailer's account: all that has moved in it.
        self.movements = {}

    def receive(self, batch, content):
        self._files[batch.pk] = content
        is_debit = content[1:3] == DEBIT.encode()
        for account, contract_id in _lines(content):
            self._means.use(account, contract_id, "a debit" if is_debit else "a refund")
            if is_debit:
                payment = contract_id, Payment.Source.DEBIT, batch.date
                self._means.register.payers[payment] = self._means.giver(account)

    def contracts_in(self, batch):
        return [contract_id for _account, contract_id in _lines(self._files[batch.pk])]

    def answer(self, batch, failures):
        self.results.append(answer(self._files[batch.pk], failures))
        return self.results[-1]

    def answer_twice(self, batch):
        """It ran the file twice, and reports both runs before one end record."""
        once = answer(self._files[batch.pk], {})
        self.results.append(once[: once.rindex(b"\r\n9") + 2] + once)
        return self.results[-1]

    def book(self, account, day, amount, payer="", **more):
        lines = self.movements.setdefault(account, [])
        lines.append(Movement(len(lines) + 1, day, amount, payer, **more))
        return lines[-1]


def _lines(content):
    for _number, record in records_in(content):
        if record.startswith(b"2"):
            yield record[43:50].decode(), int(record[91:111])
