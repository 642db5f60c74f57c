"""Agreeing, changing, renewing and ending a contract year."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from billing.bills.billing import bill_contracts
from billing.bills.models import Bill
from billing.business.models import ContractYear
from billing.changes import plans
from billing.collections.models import Notice
from billing.collections.notices import give_notices, worded
from billing.corrections.requesting import Why, recheck
from billing.rating.commitment import MONTHS, Commitment
from contracts.editions import stored_catalogue
from contracts.locks import lock_contracts
from contracts.models import Contract, Holder
from contracts.terms.catalogue import Catalogue
from contracts.terms.contracting import Choice
from contracts.terms.plans import TimeOfUsePlan
from contracts.terms.time_of_use import TimeOfUse
from core.months import add_months, month_of
from core.problems import Problem, gettext_noop


def time_of_use(
    plan: str, month: date, catalogue: Catalogue | None = None
) -> tuple[TimeOfUsePlan, TimeOfUse]:
    edition = (catalogue or stored_catalogue()).in_force(plan, month)
    found = edition.plans[plan]
    if not isinstance(found, TimeOfUsePlan) or edition.time_of_use is None:
        raise Problem(gettext_noop("%(plan)s is not a time-of-use plan."), plan=found.name)
    return found, edition.time_of_use


def new_year(contract_id: int, plan: str, agreed: Commitment, night_volume: int) -> ContractYear:
    facts = agreed._asdict() | {"monthly": list(agreed.monthly)}
    return ContractYear(contract_id=contract_id, plan=plan, night_volume=night_volume, **facts)


@transaction.atomic
def agree(
    contract: Contract, plan: str, agreed: Commitment, ground: str, on: date, why: Why
) -> ContractYear:
    """It ends any year that is running on `ground`, and replaces one that starts in its month."""
    lock_contracts([contract.pk])
    month, rule = agreed.first_month, time_of_use(plan, agreed.first_month)[1]
    if stored_catalogue().newest(plan).retailer.code != contract.customer.retailer.code:
        raise Problem(gettext_noop("That plan belongs to another retailer."))
    if contract.end_date or month < month_of(contract.start_date):
        raise Problem(gettext_noop("This is only for a contract that is being supplied."))
    if any(margin.spare < 0 for margin in agreed.margins(rule)):
        raise Problem(
            gettext_noop("The plan does not meet the conditions of clause %(clause)s."),
            clause=rule.clause,
        )
    _drop_from(contract, month)
    if (running := contract.years.last()) and running.last_month >= month:
        if not ground:
            raise Problem(gettext_noop("This changes the contract in mid-term. Choose the ground."))
        _cut_short(running, add_months(month, -1), ground)
    year = new_year(contract.pk, plan, agreed, agreed.night_volume(rule))
    year.save()
    Contract.objects.filter(pk=contract.pk).update(annual_volume=agreed.annual)
    _price_from(contract, plan, month, on, why)
    return year


@transaction.atomic
def end(year: ContractYear, month: date, ground: str, on: date, why: Why) -> None:
    """In its twelfth month, this objects to renewal. Gas goes on, on the ordinary plan."""
    contract, following = year.contract, add_months(month, 1)
    lock_contracts([contract.pk])
    if month not in year.agreed.months or (year.ended_month or month) != month:
        raise Problem(
            gettext_noop("Choose a month of this contract year, and the same one if it has ended.")
        )
    had_ended = year.ended_month is not None
    _cut_short(year, month, ground)
    if had_ended or contract.end_date:
        # Only the ground is in question, and with it the last month's basic charge.
        recheck(Bill.objects.filter(contract=contract, end_date__gte=month), why)
        bill_contracts([contract.pk], on=on)
    else:
        _drop_from(contract, following)
        _price_from(contract, time_of_use(year.plan, month)[1].ordinary_plan, following, on, why)


def _cut_short(year: ContractYear, month: date, ground: str) -> None:
    year.ended_month, year.ground = month, ground
    year.save(update_fields=["ended_month", "ground"])


def _drop_from(contract: Contract, month: date) -> None:
    later = contract.years.filter(first_month__gte=month)
    if later.filter(compensations__decided_date__isnull=False).exists():
        raise Problem(
            gettext_noop("Compensation has been decided for those months, so their year stays.")
        )
    later.delete()


def _price_from(contract: Contract, plan: str, month: date, on: date, why: Why) -> None:
    """A change of plan begins after a regular reading, which a first month does not have."""
    day, choice = add_months(month, -1), Choice(plan, "")
    contract.plan_changes.filter(date__gte=day).update(**choice._asdict())
    earlier = (
        contract.readings.filter(date__lt=month, void=False).exists() or contract.start_date < day
    )
    if not earlier and on >= day:
        Contract.objects.filter(pk=contract.pk).update(**choice._asdict())
    elif plans.chosen(contract) != choice:
        plans.change_plan(contract, choice, day, why)
    recheck(Bill.objects.filter(contract=contract, end_date__gte=month), why)
    plans.bring_up_to_date([contract.pk], on)
    bill_contracts([contract.pk], on=on)


def carry_on(contract: Contract, on: date) -> None:
    """The day's work: a year ends with its contract, and otherwise renews in its last month."""
    plans.bring_up_to_date([contract.pk], on)
    if contract.end_date and contract.end_date <= on:
        last = month_of(contract.end_date)
        contract.years.filter(first_month__gt=last).delete()
    else:
        last = date.max
    while (year := contract.years.last()) and not year.ended_month:
        if last <= year.last_month:
            _cut_short(year, last, ContractYear.Ground.CHOICE)
        elif year.last_month <= on:
            _renew(year, on)
        else:
            break


def _renew(year: ContractYear, on: date) -> None:
    year.pk, year.first_month = None, add_months(year.first_month, MONTHS)
    year.save()
    notice = worded(
        year.contract_id,
        Notice.Kind.LIMIT,
        lambda: [
            _("Your contract renews for another year"),
            _(
                "It goes on for %(year)s with the same volumes. Please tell us now if your"
                " plans have changed."
            )
            % {"year": year},
        ],
        load_page(year.contract_id),
    )
    give_notices([notice], on)


def load_page(contract_id: int) -> str:
    return f"/load/?contract={contract_id}"


def record_curtailment(
    contract: Contract, day: date, hours: Decimal, volume: Decimal, why: Why
) -> list[int]:
    """Entering a day again corrects it, and no hours withdraws it."""
    year = contract.years.filter(first_month__lte=add_months(day, 1)).last()
    if year is None or volume > year.max_hourly:
        raise Problem(
            gettext_noop("The cut must be within a contract year, and within its hourly maximum.")
        )
    contract.curtailments.filter(date=day).delete()
    if hours:
        contract.curtailments.create(date=day, hours=hours, hourly_volume=volume)
    recheck(Bill.objects.filter(contract=contract, start_date__lte=day, end_date__gte=day), why)
    return [contract.pk]


def years_of(holder: Holder) -> list[ContractYear]:
    """Those that had not ended when they took the contract over."""
    first = month_of(holder.since_date or date.min)
    return [year for year in holder.contract.years.all() if year.last_month >= first]
