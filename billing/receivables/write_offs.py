"""A write-off lasts only as long as there is a debt under it. It is never anyone's credit."""

from datetime import date
from uuid import uuid4

from billing.books.money.payments import Payment
from billing.books.money.postings import arrival, departure
from billing.books.posting import post
from billing.books.replay import Books, settlement_of


def take_back_write_offs(books: Books, on: date) -> bool:
    """Undoes one, as far as money or a lowered bill has made it needless. False if none is."""
    oldest = next((credit for credit in books.paid if credit.written_off), None)
    if oldest is None or not (spare := settlement_of(books).spare):
        return False
    if unused := next((credit for credit in spare if credit.written_off), None):
        _reduce(unused.id, unused.amount, on)
    else:
        _reduce(oldest.id, sum(credit.amount for credit in spare), on)
    return True


def _reduce(payment_id: int, yen: int, on: date) -> None:
    written = Payment.objects.get(pk=payment_id)
    written.reversed_date = on
    written.save()
    post([departure(written, on)])
    if written.amount > yen:
        rest = Payment.objects.create(
            retailer_id=written.retailer_id,
            contract_id=written.contract_id,
            holder_id=written.holder_id,
            source=written.source,
            reference=uuid4().hex,
            date=written.date,
            counted_date=written.counted_date,
            amount=written.amount - yen,
            excused=True,
            last_sequence=written.last_sequence,
        )
        post([arrival(rest, on)])
