"""Makes the contract that an application asks for, and starts it."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from django.conf import settings
from django.db.models import ProtectedError
from django.urls import reverse
from django.utils.translation import gettext as _

from billing.books.extras import add_fee
from billing.books.money.payments import Method
from billing.books.open_items import Addition
from billing.metering.handovers import (
    check_handover,
    index_day,
    inherited_index,
    last_meter_id,
    last_pressure,
    open_at,
)
from billing.metering.switching import shift_first_day
from billing.payments import methods
from billing.usage.schedule import regular_reading_from
from contracts.importing import AcceptedContractImporter
from contracts.models import Contract, District, Meter, Premises
from contracts.models.requests import Payment, Request
from contracts.requests.dates import first_billed_day
from contracts.requests.states import move
from contracts.terms.edition import Edition
from contracts.terms.events import Opens
from core.calendar import DAY
from core.problems import Problem, gettext_noop
from core.reasons import Why
from core.tables.importing import import_records
from core.wording import long_date
from portal.logins.claims import issue_codes
from portal.logins.models import Access
from portal.workflows.requests import deposits
from portal.workflows.requests.offers import edition_for


class Site(NamedTuple):
    """What staff find out about the place. What is left empty comes from its last contract."""

    supply_point: str = ""
    meter: str = ""
    district: District | None = None


def settle_site(request: Request, site: Site, premises: Premises | None) -> Site:
    last = premises and premises.contracts.order_by("start_date").last()
    point = site.supply_point or (premises.supply_point if premises else request.supply_point)
    meter, district = site.meter, site.district
    if last:
        meter = meter or Meter.objects.get(pk=last_meter_id(last.pk, last.first_meter_id)).serial
        if not district and last.district and last.district.retailer_id == request.retailer_id:
            district = last.district
    if not (point and meter):
        raise Problem(gettext_noop("This place is new to us. Enter its supply point and meter."))
    if district and district.retailer_id != request.retailer_id:
        raise Problem(gettext_noop("That district belongs to another retailer."))
    return Site(point, meter, district)


def first_day(request: Request, site: Site, edition: Edition, on: date) -> date:
    """使用開始日."""
    if request.opens == Opens.SWITCH_IN:
        if site.district is None:
            raise Problem(gettext_noop("A switch starts after a reading. Choose the district."))
        earliest = max(on + DAY, (request.date or on) - DAY)
        calendar = edition.calendar.business
        return regular_reading_from(earliest, site.district.base_day, calendar) + DAY
    assert request.date
    if request.opens == Opens.NO_CONTRACT:
        return request.date + DAY
    day = max(request.date, on)
    # The meter cannot be read yesterday.
    is_too_soon = index_day(first_billed_day(request.opens, day, edition), request.opens) < on
    return day + DAY if is_too_soon else day


def make_contract(request: Request, site: Site, on: date) -> None:
    assert request.effective_date
    start = first_billed_day(request.opens, request.effective_date, edition_for(request, on))
    there = Contract.objects.filter(premises__supply_point=site.supply_point)
    last = there.order_by("start_date").last()
    names = "name kana email phone postcode address plan discount opens".split()
    record = {name: getattr(request, name) for name in names} | {
        "supply_point": site.supply_point,
        "meter": site.meter,
        "pressure": last and last_pressure(last),
        "start_date": start,
        "start_value": 0,
        "customer_number": request.customer and request.customer.number,
    }
    import_records([record], AcceptedContractImporter())
    contract = there.get(start_date=start)
    contract.stage, contract.district = Contract.Stage.AWAITED, site.district
    contract.save()
    request.contract, request.customer = contract, contract.customer
    contract.customer.wants_paper = request.wants_paper
    contract.customer.save()
    if request.payment == Payment.DEBIT and request.bank_account:
        # It was checked when they applied. A bank dropped since must not hold up the supply.
        methods.apply_for(contract, Method.Kind.DEBIT, request.bank_account, on)


def way_in(request: Request) -> Iterator[str]:
    """Links the newcomer's login, or makes the code for one and says how to use it."""
    customer = request.holder.customer
    if request.login_id:
        Access.objects.get_or_create(user_id=request.login_id, customer=customer)
    elif request.email:
        yield _(
            "To see your bills, register with customer number %(number)s and code %(code)s:"
        ) % {
            "number": customer.number,
            "code": issue_codes([customer])[0],
        }
        yield settings.SITE_URL + reverse("account_signup")
    if request.payment == Payment.CARD:
        yield _("Once you have signed in, please register your card. Until then you pay by slip.")


def take_opening_index(request: Request, index: int, read: date | None, why: Why) -> bool:
    """Whether the contract could be started. `read` is the day of a visit that found `index`.

    Without it, staff have entered the index of the day that the terms ask for.
    """
    contract = request.holder
    late = read - index_day(contract.start_date, contract.opens) if read else timedelta(0)
    inherited = inherited_index(contract)
    if inherited is not None:
        check_handover("value", inherited, index)
    if read and late and contract.opens == Opens.NO_CONTRACT:
        # It takes in the gas that has flowed since, so it is only kept on record.
        seen = _("The meter showed %(index)s on %(date)s.")
        move(request, request.state, seen % {"index": index, "date": long_date(read)}, why.user_id)
        if inherited is None:
            return False
    elif late and inherited is None and not contract.readings.filter(void=False).exists():
        shift_first_day(contract.pk, late)
        contract.start_date += late
        request.refresh_from_db(fields=["effective_date"])
    open_at(contract, index if inherited is None else inherited)
    return True


def opening_hint(contract: Contract) -> str:
    """For whoever enters the opening index."""
    day = {"date": long_date(index_day(contract.start_date, contract.opens))}
    if (index := inherited_index(contract)) is not None:
        words = _("It starts from %(index)s, on which the contract before it ended on %(date)s.")
        return words % (day | {"index": str(index)})
    return _("As it was on %(date)s.") % day


def after_opening(request: Request, on: date) -> None:
    deposits.hand_to_contract(request, on)
    rule = edition_for(request, on).fees.switch_reading
    yen = rule and (rule.yen or request.retailer.reading_fee)
    if rule and yen and request.opens == Opens.SWITCH_IN_AGREED:
        contract = request.holder
        add_fee(contract.pk, Addition.Kind.READING_FEE, rule, yen, contract.start_date)


def unmake_contract(request: Request) -> None:
    """It never began, so it must not keep its days from the next applicant."""
    contract = request.holder
    request.contract = None
    request.save()
    for records in contract.methods, contract.notices, contract.holds:
        records.all().delete()
    try:
        contract.delete()
    except ProtectedError:
        raise Problem(
            gettext_noop("This contract already has records. Start it, and end it by a move-out.")
        ) from None
