"""A stand-in for the bank, to try direct debits without one."""

from collections.abc import Mapping

from billing.payments.bank.zengin import COLLECTED, records_in


def answer(request: bytes, failures: Mapping[int, str]) -> bytes:
    """The result of a request. `failures` gives the bank's code by customer number."""
    records, collected, failed = [], list[int](), list[int]()
    for _number, record in records_in(request):
        answered = bytearray(record)
        if record.startswith(b"2"):
            code = failures.get(int(record[91:111]), COLLECTED)
            answered[111:112] = code.encode()
            (collected if code == COLLECTED else failed).append(int(record[80:90]))
        elif record.startswith(b"8"):
            totals = (f"{len(amounts):06}{sum(amounts):012}" for amounts in (collected, failed))
            answered[19:55] = "".join(totals).encode()
        records.append(answered + b"\r\n")
    return b"".join(records)
