"""Writes reversals, bills, ledger entries and notices, all in the caller's transaction."""

from collections.abc import Iterator, Sequence
from datetime import date

from billing.bills.accounts import Account, Standing, pack_indexes
from billing.bills.bases import basis_ids
from billing.bills.drafting import Outcome
from billing.bills.models import Bill
from billing.bills.pricing import Draft
from billing.corrections.models import Recheck, Reversal
from billing.ledger import posting
from core.db import copy_rows, reserve_ids
from core.models import Message

BILL_READY, BILL_CANCELLED = "bill_ready", "bill_cancelled"

_BILL_COLUMNS = (
    *("id", "contract_id", "sequence", "basis_id", "replaces_id"),
    *("start_date", "end_date", "closes", "usage", "indexes", "charge", "tax", "total"),
    *("issue_date", "obligation_date", "early_date", "due_date"),
    *("customer_number", "customer_name", "postcode", "address", "working"),
)


def issue(outcomes: Sequence[Outcome], on: date) -> None:
    batch = _Batch(on)
    for outcome in outcomes:
        for old in outcome.reversed:
            batch.reverse(outcome, old)
    if drafts := [draft for outcome in outcomes for draft in outcome.drafts]:
        bases = basis_ids({draft.tariff for draft in drafts})
        ids = iter(reserve_ids(Bill, len(drafts)))
        for outcome in outcomes:
            for sequence, draft in enumerate(outcome.drafts, outcome.account.last_sequence + 1):
                batch.bill(outcome.account, draft, next(ids), sequence, bases[draft.tariff])
    batch.write()
    if done := [recheck.id for outcome in outcomes for recheck in outcome.rechecks_done]:
        Recheck.objects.filter(pk__in=done).update(done=True)


class _Batch:
    def __init__(self, on: date) -> None:
        self._on = on
        self._reversals: list[tuple[object, ...]] = []
        self._bills: list[tuple[object, ...]] = []
        self._postings: list[posting.Posting] = []
        self._messages: list[tuple[str, str, int]] = []

    def reverse(self, outcome: Outcome, old: Standing) -> None:
        account = outcome.account
        correction_id = account.rechecks[-1].correction_id if account.rechecks else None
        self._reversals.append((old.id, self._on, correction_id))
        self._postings += map(posting.reversing, self._entries(account, old.id, old.total, old.tax))
        if old in outcome.cancelled:
            self._notify(account, BILL_CANCELLED, old.id)

    def bill(self, account: Account, draft: Draft, pk: int, sequence: int, basis_id: int) -> None:
        period, dates = draft.period, draft.dates
        self._bills.append(
            (
                pk,
                account.contract_id,
                sequence,
                basis_id,
                draft.replaces and draft.replaces.id,
                period.start,
                period.end,
                period.closes.value,
                period.usage,
                pack_indexes(period.indexes),
                draft.charge,
                draft.tax,
                draft.charge,
                self._on,
                dates.obligation,
                dates.early,
                dates.due,
                account.customer_number,
                account.customer_name,
                account.postcode,
                account.address,
                draft.working,
            )
        )
        self._postings += self._entries(account, pk, draft.charge, draft.tax)
        self._notify(account, BILL_READY, pk)

    def write(self) -> None:
        # Reversals first: a bill is refused while another stands for its days.
        copy_rows(Reversal, ("bill_id", "date", "correction_id"), self._reversals)
        copy_rows(Bill, _BILL_COLUMNS, self._bills)
        posting.post(self._postings)
        copy_rows(Message, ("topic", "recipient", "payload"), self._messages)

    def _entries(
        self, account: Account, bill_id: int, total: int, tax: int
    ) -> Iterator[posting.Posting]:
        retailer_id, contract_id = account.retailer_id, account.contract_id
        return posting.for_bill(retailer_id, contract_id, bill_id, self._on, total, tax)

    def _notify(self, account: Account, topic: str, bill_id: int) -> None:
        if account.email:
            self._messages.append((topic, account.email, bill_id))
