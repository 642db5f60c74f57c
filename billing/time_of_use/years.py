"""Agreeing, changing, renewing and ending a contract year."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from billing.books.bills import Bill
from billing.books.rechecks import recheck
from billing.facts.contract_years import ContractYear
from billing.notices.giving import give_notices, worded
from billing.notices.models import Notice
from billing.prices import plan_changes
from billing.rating.commitment import MONTHS, Commitment
from billing.runs.billing import bill_contracts
from billing.runs.course import Course, course_of, load_courses
from billing.usage.facts import ENDINGS
from contracts.editions import stored_catalogue
from contracts.locks import lock_contracts
from contracts.models import Contract, Holder
from contracts.terms.catalogue import Catalogue
from contracts.terms.contracting import Choice
from contracts.terms.plans import TimeOfUsePlan
from contracts.terms.time_of_use import TimeOfUse
from core.calendar import DAY
from core.months import add_months, month_of
from core.problems import Problem, gettext_noop
from core.reasons import Why

_FOLLOWED = "left_month", "left_ground", "judged_ground"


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
    year = new_year(contract.pk, plan, agreed, agreed.night_volume(rule))
    course = course_of(contract.pk, on, year)
    has_ended = course.end and (course.end <= on or course.months.of(course.end) < month)
    if has_ended or month < month_of(course.start):
        raise Problem(gettext_noop("This is only for a contract that is being supplied."))
    if any(margin.spare < 0 for margin in agreed.margins(rule)):
        raise Problem(
            gettext_noop("The plan does not meet the conditions of clause %(clause)s."),
            clause=rule.clause,
        )
    _follow(contract, on)
    if laid := contract.years.exclude(main_pipe_date=None).last():
        year.main_pipe_yen, year.main_pipe_date = laid.main_pipe_yen, laid.main_pipe_date
    _drop_from(contract, month)
    if (running := contract.years.last()) and running.scheduled_month >= month:
        if not ground:
            raise Problem(gettext_noop("This changes the contract in mid-term. Choose the ground."))
        _cut_short(running, add_months(month, -1), ground)
    year.save()
    Contract.objects.filter(pk=contract.pk).update(annual_volume=agreed.annual)
    _price_from(contract, plan, month, on, why)
    return year


@transaction.atomic
def end(year: ContractYear, month: date, ground: str, on: date, why: Why) -> None:
    """In its twelfth month, this objects to renewal. Gas goes on, on the ordinary plan."""
    contract = year.contract
    lock_contracts([contract.pk])
    course = _follow(contract, on)
    assert course
    year = course.year_in(year.first_month)
    if month not in year.agreed.months:
        raise Problem(gettext_noop("Choose a month of this contract year."))
    if _names_real_end(course, year, month):
        year.judged_ground = ground
        year.save(update_fields=["judged_ground"])
        # The last month's basic charge goes by the ground.
        recheck(Bill.objects.filter(contract=contract, closes__in=ENDINGS), why)
        bill_contracts([contract.pk], on=on)
    elif year.left_month and year.left_month < month:
        raise Problem(gettext_noop("The contract ended on %(date)s."), date=course.end)
    elif month == year.ended_month:
        _cut_short(year, month, ground)
    else:
        _schedule_end(course, year, month, ground, on, why)
    _follow(contract, on)


def _names_real_end(course: Course, year: ContractYear, month: date) -> bool:
    """By its billing month, or by the calendar month of its last day."""
    last = course.end_month
    if not (course.end and last and year.first_month <= last <= year.scheduled_month):
        return False
    return month in (last, month_of(course.end))


def _schedule_end(
    course: Course, year: ContractYear, month: date, ground: str, on: date, why: Why
) -> None:
    contract, was, following = year.contract, year.scheduled_month, add_months(month, 1)
    if month > was and year is not course.years[-1]:
        raise Problem(gettext_noop("Another year has been agreed since. End that one."))
    _cut_short(year, month, ground)
    _drop_from(contract, following)
    if month > was:
        _change_plan(contract, year.plan, add_months(was, 1), on, why)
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
    _change_plan(contract, plan, month, on, why)
    plan_changes.bring_up_to_date([contract.pk], on)
    bill_contracts([contract.pk], on=on)


def _change_plan(contract: Contract, plan: str, month: date, on: date, why: Why) -> None:
    """A change of plan begins after a regular reading, which a first month does not have."""
    months, before = course_of(contract.pk, on).months, add_months(month, -1)
    day, choice = months.closings.get(before) or months.round_opens(before), Choice(plan, "")
    changes = contract.plan_changes
    changes.filter(date__gte=min(months.round_opens(before), before)).update(**choice._asdict())
    if month <= months.of(contract.start_date):
        Contract.objects.filter(pk=contract.pk).update(**choice._asdict())
        changes.update(earlier_plan=plan, earlier_discount="", **choice._asdict())
    elif plan_changes.chosen(contract, day) != choice:
        plan_changes.change_plan(contract, choice, day, why)
    recheck(Bill.objects.filter(contract=contract, end_date__gte=months.first_day(month)), why)


def carry_on(contract: Contract, on: date) -> None:
    """The day's work: a year ends with its contract, and otherwise renews in its last month."""
    plan_changes.bring_up_to_date([contract.pk], on)
    while course := _follow(contract, on):
        year = course.years[-1]
        goes_on = (course.end_month or date.max) > year.scheduled_month
        if year.ended_month or not goes_on or course.months.of(on) < year.scheduled_month:
            break
        _renew(year, on, is_told=course.end is None or course.end > on)


def _follow(contract: Contract, on: date) -> Course | None:
    """Stores how far each year really ran, for the lists that show it."""
    last = contract.years.last()
    if last is None:
        return None
    _free_from_real_end(last)
    course = course_of(contract.pk, on)
    for year in course.years:
        facts = {name: getattr(year, name) for name in _FOLLOWED}
        ContractYear.objects.filter(~Q(**facts), pk=year.pk).update(**facts)
    return course


def _free_from_real_end(year: ContractYear) -> None:
    """Older versions stored a real end as if it were scheduled. Only that changes no plan."""
    if year.ended_month is None:
        return
    contract = Contract.objects.get(pk=year.contract_id)
    # Someone who was let go with their year is not held to a renewal now.
    ran_out = contract.end_date and year.ended_month == year.agreed.months[-1]
    if not ran_out and plan_changes.chosen(contract).plan == year.plan:
        year.judged_ground = "" if year.ground == ContractYear.Ground.CHOICE else year.ground
        year.ended_month, year.ground = None, ""
        year.save(update_fields=["ended_month", "ground", "judged_ground"])


def _renew(year: ContractYear, on: date, *, is_told: bool) -> None:
    year.pk, year.first_month = None, add_months(year.first_month, MONTHS)
    year.judged_ground = ""
    year.save()
    if not is_told:
        return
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
    course = load_courses([contract.pk]).get(contract.pk)
    if course is None or (hours and not _can_be_cut(course, day, volume)):
        raise Problem(
            gettext_noop("The cut must be within a contract year, and within its hourly maximum.")
        )
    contract.curtailments.filter(date=day).delete()
    if hours:
        contract.curtailments.create(date=day, hours=hours, hourly_volume=volume)
    # The month's basic charge may be on the bill for an earlier stop.
    first = course.months.first_day(course.months.of(day))
    recheck(Bill.objects.filter(contract=contract, start_date__lte=day, end_date__gte=first), why)
    return [contract.pk]


def _can_be_cut(course: Course, day: date, volume: Decimal) -> bool:
    month = course.months.of(day)
    year = course.year_in(month)
    is_in_force = add_months(year.first_month, -1) <= month <= (year.ended_month or date.max)
    is_supplied = course.start <= day <= (course.end or date.max)
    return is_in_force and is_supplied and volume <= year.max_hourly


def years_of(holder: Holder) -> list[ContractYear]:
    """Those that had not ended when they took the contract over."""
    course = load_courses([holder.contract_id]).get(holder.contract_id)
    if course is None:
        return []
    first = course.months.of(holder.since_date + DAY) if holder.since_date else date.min
    return [year for year in course.years if year.months and year.last_month >= first]


def begun_by(years: Sequence[ContractYear], on: date) -> list[ContractYear]:
    """Of one contract's years."""
    month = course_of(years[0].contract_id, on).months.of(on) if years else on
    return [year for year in years if year.first_month <= month]
