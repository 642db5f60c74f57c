"""Writes reversals, bills, ledger entries and notices, all in the caller's transaction."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import chain

from billing.books.bases import basis_ids
from billing.books.bills import BILL_CANCELLED, BILL_READY, Bill
from billing.books.corrections import Recheck, Reversal
from billing.books.extras import Extra, pack_extras, reduction_postings
from billing.books.ledger import Event
from billing.books.open_items import Addition, OpenItem
from billing.books.posting import Billed, Posting, for_bill, post
from billing.books.replay import OPEN_COLUMNS, open_dates
from billing.books.returns.giving import Fall, give_returns, store_returns
from billing.books.sundries.entries import for_credits, for_sundries
from billing.books.sundries.giving import Given, give_credits
from billing.rating.sundries import Sundry, pack_sundries, shares_of
from billing.receivables.inheritance import tell_of_differences
from billing.receivables.settling import in_credit, resettle
from billing.runs.accounts import Account, Addressee, Standing, pack_indexes
from billing.runs.drafting import Outcome
from billing.runs.letters import tell_of_corrections
from billing.runs.pricing import Draft
from billing.runs.reversals import fall_by_reversal
from billing.runs.sundries import count_billed
from core.bulk import copy_rows, reserve_ids
from core.models import Message

_BILL_COLUMNS = (
    *("id", "contract_id", "sequence", "basis_id", "replaces_id"),
    *("gas", "start_date", "end_date", "closes", "usage", "indexes"),
    *("charge", "charge_tax", "extras", "sundries", "total", "tax", "untaxed"),
    *("issue_date", "obligation_date", "counted_from", "early_date", "due_date"),
    *("holder_id", "customer_number", "customer_name", "postcode", "address", "working"),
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
                batch.bill(outcome, draft, next(ids), sequence, bases[draft.tariff])
    batch.write()
    if corrected := [each for each in outcomes if each.reversed]:
        _tell_of_reversals(corrected, on)
    sundries = (s for o in outcomes if (s := o.account.sundries) and o.changes_the_books)
    count_billed({pk: yen for each in sundries for pk, yen in each.moved.items()})
    give_credits([given for each in outcomes if each.credits for given in _given(each)], on)
    if done := [recheck.id for outcome in outcomes for recheck in outcome.rechecks_done]:
        Recheck.objects.filter(pk__in=done).update(done=True)
    if touched := [each for each in outcomes if each.changes_the_books]:
        # A new bill simply joins the open ones, unless there is money that could go to it.
        unsettled = in_credit(each.account.contract_id for each in touched)
        unsettled.update(each.account.contract_id for each in touched if _reorders(each))
        resettle(sorted(unsettled), on)
        changes = {
            each.account.contract_id: _inherited(each) for each in touched if each.account.former
        }
        tell_of_differences({pk: yen for pk, yen in changes.items() if yen}, on)


def _tell_of_reversals(outcomes: Sequence[Outcome], on: date) -> None:
    def falls(these: Iterable[Outcome]) -> Iterator[Fall]:
        return (fall_by_reversal(each, old) for each in these for old in each.reversed)

    give_returns(falls(each for each in outcomes if not each.is_told_in_one_letter), on)
    in_one_letter = [each for each in outcomes if each.is_told_in_one_letter]
    store_returns(falls(in_one_letter), on)
    tell_of_corrections(in_one_letter, on)


def _given(outcome: Outcome) -> Iterator[Given]:
    account = outcome.account
    assert account.sundries
    holders = {each.id: each.holder_id for each in account.sundries.offered}
    for line in outcome.credits:
        holder_id = holders[line.charge_id] or account.holder_id
        yield Given(account.retailer_id, account.contract_id, holder_id, line)


def _inherited(outcome: Outcome) -> int:
    """What the present holder's balance gains from bills that they will never see."""
    account = outcome.account
    issued = (d.total for d in outcome.drafts if account.addressee(d.period) != account.holder)
    cancelled = (old.total for old in outcome.reversed if old.holder_id != account.holder_id)
    return sum(issued) - sum(cancelled)


def _reorders(outcome: Outcome) -> bool:
    """Whether a payment that is already allocated might now belong to another bill."""
    account = outcome.account
    if outcome.reversed or outcome.credits or account.last_sequence != account.anchor_sequence:
        return True
    return any(draft.dates.obligation < account.last_obligation_date for draft in outcome.drafts)


class _Batch:
    def __init__(self, on: date) -> None:
        self._on = on
        self._reversals: list[tuple[object, ...]] = []
        self._bills: list[tuple[object, ...]] = []
        self._open_items: list[tuple[object, ...]] = []
        self._additions: dict[int, Addition] = {}
        self._new_additions: list[tuple[object, ...]] = []
        self._postings: list[Posting] = []
        self._messages: list[tuple[str, str, int]] = []

    def reverse(self, outcome: Outcome, old: Standing) -> None:
        account = outcome.account
        correction_id = account.rechecks[-1].correction_id if account.rechecks else None
        self._reversals.append((old.id, self._on, correction_id))
        undone = [line.undone for line in old.allowed]
        whose = account.retailer_id, account.contract_id, old.id, self._on
        self._postings += for_credits(*whose, undone)
        first = old.allowing(undone)
        billed = Billed(first.total, first.tax, first.untaxed)
        entries = self._entries(account, old.id, billed, first.sundries)
        self._postings += (entry.reversed_as(Event.REVERSAL) for entry in entries)
        for extra in account.extras:
            if extra.bill_id == old.id:
                # It waits for a bill again, at what is left of it.
                self._postings += reduction_postings(
                    extra, 0, account.retailer_id, old.tax_percent, self._on, old.tax_round
                )
                self._additions[extra.id] = Addition(pk=extra.id, amount=extra.net)
        if old in outcome.cancelled and not outcome.is_told_in_one_letter:
            named = next((a for a in account.former if a.holder_id == old.holder_id), None)
            self._notify(named or account.holder, BILL_CANCELLED, old.id)

    def bill(self, outcome: Outcome, draft: Draft, pk: int, sequence: int, basis_id: int) -> None:
        account, period, dates, on = outcome.account, draft.period, draft.dates, self._on
        gas: tuple[object, ...] = False, on, on, "", 0, ""
        if period:
            indexes = pack_indexes(period.indexes)
            gas = True, period.start, period.end, str(period.closes), period.usage, indexes
        billed = Billed(draft.total, draft.tax, draft.untaxed)
        keys = pk, account.contract_id, sequence, basis_id, draft.replaces and draft.replaces.id
        extras = pack_extras(draft.extras) if draft.extras else ""
        charges = draft.charge, draft.charge_tax, extras, pack_sundries(draft.sundries)
        counted_from = dates.counted_from
        when = on, dates.obligation, counted_from, dates.early, dates.due
        to = account.addressee(period)
        who = to.holder_id, to.customer_number, to.customer_name, account.postcode, account.address
        self._bills.append((*keys, *gas, *charges, *billed, *when, *who, draft.working))
        if billed.total:
            lines, since = draft.sundries, counted_from or dates.obligation
            only_charges = bool(lines) and shares_of(draft.charge, 0, lines).charges == billed.total
            days = open_dates(since, dates.due, dates.early, draft.tariff.edition, only_charges)
            self._open_items.append((account.contract_id, pk, billed.total, *days))
        for extra in draft.extras:
            if extra.id:
                self._additions[extra.id] = Addition(pk=extra.id, amount=extra.net, bill_id=pk)
            else:
                self._new_additions.append(extra._replace(bill_id=pk)[1:])
        self._postings += self._entries(account, pk, billed, draft.sundries)
        if not (outcome.reversed and outcome.letter_covers(draft)):
            self._notify(to, BILL_READY, pk)

    def write(self) -> None:
        # Reversals first: a bill is refused while another stands for its days.
        copy_rows(Reversal, ("bill_id", "date", "correction_id"), self._reversals)
        copy_rows(Bill, _BILL_COLUMNS, self._bills)
        copy_rows(OpenItem, OPEN_COLUMNS, self._open_items)
        Addition.objects.bulk_update(self._additions.values(), ["amount", "reduced", "bill"])
        copy_rows(Addition, Extra._fields[1:], self._new_additions)
        post(self._postings)
        copy_rows(Message, ("topic", "recipient", "payload"), self._messages)

    def _entries(
        self, account: Account, bill_id: int, billed: Billed, lines: Sequence[Sundry]
    ) -> Iterator[Posting]:
        whose = account.retailer_id, account.contract_id, bill_id, self._on
        if not lines:
            return for_bill(*whose, billed)
        total, tax = sum(each.amount for each in lines), sum(each.tax for each in lines)
        rest = Billed(billed.total - total, billed.tax - tax, billed.untaxed)
        return chain(for_bill(*whose, rest), for_sundries(*whose, lines))

    def _notify(self, to: Addressee, topic: str, bill_id: int) -> None:
        if to.email:
            self._messages.append((topic, to.email, bill_id))
