"""Money that is already in the books, or was never a customer's: settlements, and our own."""

import re
from collections import defaultdict
from datetime import date, timedelta

from billing.books.money.bank_files import BankSettings, Batch
from billing.payments.bank_statements.entries import Entry
from billing.payments.bank_statements.names import name_key
from billing.payments.bank_statements.payers import remembered

# As `name_key` writes them. The last are the agent whose files we read, and the card service.
_SETTLEMENT = re.compile(
    "口座振替|口振|自動払込|自動振替|収納代行|代金回収|コンビニ収納|振替代金"
    "|コウザフリカエ|^コウフリ$|シユウノウダイコウ|ダイキンカイシユウ|コンビニシユウノウ"
    "|デンサンシステム|電算システム|ストライプジヤパン|STRIPEJAPAN"
)
_SETTLED_WITHIN = timedelta(days=14)


class OwnMoney:
    def __init__(self, first: date, last: date) -> None:
        accounts = BankSettings.objects.values_list("account", flat=True)
        self._names = {name_key(account["holder"]) for account in accounts}
        self._names.update(remembered().filter(contract=None).values_list("key", flat=True))
        self._debits: dict[int, list[tuple[date, int]]] = defaultdict(list)
        debits = Batch.objects.filter(
            kind=Batch.Kind.DEBIT, date__range=(first - _SETTLED_WITHIN, last)
        )
        for day, count, total, collected in debits.values_list(
            "date", "count", "total", "collected"
        ):
            self._debits[total if collected is None else collected].append((day, count))

    def is_named_in(self, entry: Entry) -> bool:
        payer = name_key(entry.payer)
        return payer in self._names or any(map(_SETTLEMENT.search, (payer, name_key(entry.memo))))

    def debits_behind(self, entry: Entry) -> int:
        """How many records were in a recent debit file that came to just this amount."""
        recent = (
            count
            for day, count in self._debits[entry.amount]
            if day <= entry.date <= day + _SETTLED_WITHIN
        )
        return max(recent, default=0)
