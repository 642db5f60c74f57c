"""The day's work on deposits."""

from datetime import date

from django.db.models import Min, OuterRef, Subquery

from billing.bills.models import Bill
from billing.collections import debts
from billing.collections.models import Case, Notice
from billing.deposits import keeping
from billing.deposits.models import Deposit
from billing.rating.deposits import return_date
from contracts.editions import stored_catalogue
from contracts.terms.events import Closes


def tend_deposits(on: date) -> None:
    own = OuterRef("contract")
    demands = Notice.objects.filter(
        case__debtor=own, kind=Notice.Kind.REMINDER, withdrawn=False, sent_date__isnull=False
    ).exclude(case__stage=Case.Stage.CLOSED)
    periods = Bill.objects.periods().filter(contract=own).order_by("-end_date")
    deposits = (
        Deposit.objects.filter(closed_date=None)
        .select_related("contract")
        .annotate(
            received=Min("movements__date"),
            demanded=Subquery(demands.order_by("sent_date").values("sent_date")[:1]),
            written=Subquery(demands.order_by("sent_date").values("date")[:1]),
            last_closes=Subquery(periods.values("closes")[:1]),
        )
    )
    catalogue, found = stored_catalogue(), list(deposits)
    demanded = [deposit.contract_id for deposit in found if deposit.demanded]
    waiting = debts.paused(demanded, on) | debts.being_collected(demanded)
    for deposit in found:
        end, rule = deposit.contract.end_date, catalogue.in_force(deposit.contract.plan, on).deposit
        last_day = return_date(deposit.received or deposit.asked_date, end, rule)
        billed_out = (
            end
            and end <= on
            and deposit.last_closes in (Closes.MOVE_OUT, Closes.SWITCH_OUT, Closes.STOP)
        )
        if billed_out or (last_day and last_day <= on):
            keeping.give_back(deposit, on)
        elif (
            deposit.demanded
            and (on - deposit.demanded).days > rule.demand_days
            and deposit.contract_id not in waiting
        ):
            keeping.apply_to_arrears(deposit, deposit.written, on)
