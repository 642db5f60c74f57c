"""A fresh look at some contracts. Each kind of fact is read once, when it is first asked for."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date
from functools import cached_property

from django.db.models import Sum

from billing.books.money.deposits import Movement
from billing.books.money.payments import Method, Payment
from billing.notices.models import Notice
from billing.receivables import debts
from billing.receivables.cases import Case
from billing.receivables.ways_to_pay import Owed, Unsettled, unsettled
from contracts.editions import stored_catalogue
from contracts.models import Contract
from contracts.models.holders import present_holder_ids
from contracts.terms.catalogue import Catalogue
from core import pause
from core.calendar import LostDays
from core.db import among, array, fetch

# Credit and unsent refunds on any contract of the customer or the statement.
_OWED_BACK = """
SELECT c.id, sum(held.yen)::bigint FROM contracts_contract c, LATERAL (
    SELECT id FROM contracts_contract WHERE customer_id = c.customer_id
    UNION SELECT id FROM contracts_contract WHERE statement_group = c.statement_group
) other, LATERAL (
    SELECT -amount AS yen FROM billing_openitem WHERE contract_id = other.id AND amount < 0
    UNION ALL SELECT amount FROM billing_refund
    WHERE contract_id = other.id AND status = 'ordered' AND sent_date IS NULL
) held WHERE c.id = ANY(%s::bigint[]) GROUP BY c.id
"""


class Facts:
    """The caller holds the lock on these contracts, and makes a new one after changing them."""

    def __init__(self, contract_ids: Iterable[int], on: date) -> None:
        self.on = on
        self._ids = sorted(set(contract_ids))

    @cached_property
    def catalogue(self) -> Catalogue:
        return stored_catalogue()

    @cached_property
    def contracts(self) -> dict[int, Contract]:
        return Contract.objects.filter(pk__in=among(self._ids)).select_related("premises").in_bulk()

    @cached_property
    def present_holders(self) -> set[int]:
        return set(present_holder_ids(self._ids).values())

    @cached_property
    def methods_in_use(self) -> set[int]:
        active = Method.objects.filter(contract__in=among(self._ids), status=Method.Status.ACTIVE)
        return {
            pk
            for pk, holder in active.values_list("pk", "holder")
            if holder in self.present_holders
        }

    @cached_property
    def open_bills(self) -> dict[int, list[Unsettled]]:
        found = defaultdict(list)
        for each in unsettled(self._ids, self.on):
            found[each.owed.contract_id].append(each)
        return found

    def can_be_demanded(self, contract_id: int) -> list[Owed]:
        return [each.owed for each in self.open_bills[contract_id] if each.can_be_demanded]

    @cached_property
    def paused(self) -> set[int]:
        return debts.paused(self._ids, self.on)

    @cached_property
    def is_unreconciled(self) -> bool:
        """A backup was restored, and the books may still lack what was paid since."""
        return pause.is_paused()

    @cached_property
    def lost_days(self) -> LostDays:
        return pause.lost_days(self.on)

    @cached_property
    def being_collected(self) -> set[int]:
        return debts.being_collected(self._ids)

    @cached_property
    def suspense_points(self) -> set[str]:
        return set(Payment.objects.in_suspense().values_list("supply_point", flat=True))

    @cached_property
    def paid_ahead(self) -> set[int]:
        """The contracts that have a payment waiting for its day."""
        return set(Payment.objects.ahead().values_list("expected_from__contract", flat=True))

    @cached_property
    def paid_uncounted(self) -> set[int]:
        """Those whose payment's day has come, though the day's work has not yet admitted it."""
        come = Payment.objects.ahead().filter(date__lte=self.on)
        return set(come.values_list("expected_from__contract", flat=True))

    @cached_property
    def in_our_hands(self) -> Counter[int]:
        """What we owe the customer on any contract, and this one's deposit."""
        yen = Counter[int](dict(fetch(_OWED_BACK, [array(self._ids)])))
        held = Movement.objects.filter(deposit__contract__in=among(self._ids))
        yen.update(dict(held.values_list("deposit__contract").annotate(Sum("amount"))))
        return yen

    @cached_property
    def notices(self) -> dict[int, dict[str, Notice]]:
        """Those that stand, by open case and kind."""
        cases = Case.objects.filter(contract__in=among(self._ids), closed_date=None)
        found: dict[int, dict[str, Notice]] = defaultdict(dict)
        for notice in Notice.objects.filter(case__in=cases, withdrawn=False).select_related(
            "message"
        ):
            found[notice.case_id or 0][notice.kind] = notice
        return found

    @cached_property
    def stops(self) -> dict[int, list[Case]]:
        found = defaultdict(list)
        for case in Case.objects.filter(contract__in=among(self._ids), stage=Case.Stage.STOPPED):
            found[case.contract_id].append(case)
        return found
