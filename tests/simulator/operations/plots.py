"""Several operations in a row, to get where a random walk seldom does."""

from billing.books.money.payments import Method, Payment
from billing.books.open_items import Addition
from billing.receivables.cases import Case
from tests.simulator import subjects
from tests.simulator.operations import (
    calendar,
    card_service,
    clerk_collections,
    clerk_money,
    clerk_readings,
    clerk_requests,
    customer,
)
from tests.simulator.operations.base import operation
from tests.simulator.places import MIYAZAKI, vacancies

_MOST_WEEKS = 14


def _afresh(world, contract):
    return subjects.contracts(world).get(pk=contract.pk)


def _slip_payers_in_debt(world):
    owing = (
        subjects.staying(world).filter(balance__gt=0).exclude(methods__status=Method.Status.ACTIVE)
    )
    return owing.exclude(cases__stage=Case.Stage.STOPPED).exclude(
        pk__in=owing.filter(pauses__isnull=False, pauses__ended_date=None).values("pk")
    )


def _go_unpaid(world, contract):
    for _week in range(_MOST_WEEKS):
        if ripe := clerk_collections.ripe_cases(world).filter(contract=contract).order_by("pk"):
            break
        calendar.pass_days(world, 7, unpaid=contract)
    if ripe and clerk_collections.approve_case(world, ripe[0]):
        clerk_collections.carry_out_case(world, ripe[0])


@operation(lambda world: _slip_payers_in_debt(world).exclude(plan__startswith="cde-"), weight=0.5)
def go_unpaid_until_stopped(world, contract):
    _go_unpaid(world, contract)


@operation(lambda world: _slip_payers_in_debt(world).filter(plan__startswith="cde-"), weight=0.25)
def go_unpaid_until_terminated(world, contract):
    _go_unpaid(world, contract)


@operation(subjects.with_card, weight=0.4)
def pass_on_while_a_charge_waits(world, contract):
    if contract.balance <= 0:
        calendar.pass_days(world, calendar.days_to_next_round(world) - 4)
        card_service.card_service_goes_down(world)
        calendar.pass_days(world, 4)
    card_service.card_service_goes_down(world)
    customer.pay_now_by_card(world, contract)
    clerk_requests.change_name(world, contract)
    card_service.card_service_recovers(world, "is_down")
    calendar.pass_days(world, 1)


@operation(lambda world: subjects.staying(world).filter(balance__gt=0), weight=0.7)
def save_a_card_and_pay(world, contract):
    if customer.save_card(world, contract):
        customer.pay_now_by_card(world, contract)


def _with_late_amount_waiting(world):
    waiting = Addition.objects.filter(bill=None)
    return subjects.staying(world).filter(pk__in=waiting.values("contract"))


@operation(_with_late_amount_waiting, weight=0.7)
def pass_on_while_a_late_amount_waits(world, contract):
    clerk_requests.change_name(world, contract)


def _read_for_an_earlier_holder(world):
    readings = clerk_readings.regular_readings(world).order_by("pk")
    return [r for r in readings if len(world.register.holders_since(r.contract_id, r.date)) > 1]


@operation(_read_for_an_earlier_holder, weight=1.5)
def correct_an_earlier_holders_period(world, reading):
    correct = world.pick(clerk_readings.correct_reading_up, clerk_readings.correct_reading_down)
    correct(world, reading)


def _with_cooling_off(world):
    """Last-resort supply has none."""
    return [place for place in vacancies(world) if place.plan != MIYAZAKI]


def _sell_and_supply(world, place):
    """The sale, if it went through and its buyer was mailed their link."""
    if not clerk_requests.sell_at_the_door(world, place):
        return None
    sale = clerk_requests.latest_request()
    if not clerk_requests.accept_request(world, sale):
        return None
    sale.refresh_from_db()
    calendar.pass_days(world, max((sale.effective_date - world.today).days, 1))
    return sale if sale.email in world.mail.links else None


@operation(_with_cooling_off, weight=0.3)
def sell_and_cool_off(world, place):
    if sale := _sell_and_supply(world, place):
        world.pick(customer.cool_off_by_link, clerk_requests.cool_off)(world, sale)


@operation(_with_cooling_off, weight=0.3)
def sell_pass_on_and_cool_off(world, place):
    if sale := _sell_and_supply(world, place):
        clerk_requests.change_name(world, sale.contract)
        customer.cool_off_by_link(world, sale)


@operation(subjects.staying, weight=0.15)
def switch_away_and_be_read(world, contract):
    if clerk_requests.switch_away(world, contract):
        calendar.pass_days(world, (_afresh(world, contract).end_date - world.today).days)


@operation(vacancies, weight=0.3)
def take_a_deposit_and_refuse(world, place):
    if clerk_requests.take_application(world, place):
        request = clerk_requests.latest_request()
        clerk_requests.ask_applicant_for_deposit(world, request)
        clerk_requests.refuse_request(world, request)


@operation(subjects.staying, weight=0.5)
def refund_a_strangers_money(world, contract):
    """And then find whose it was."""
    amount = max(contract.balance, 0) + 5000
    customer.transfer(world, contract.premises.supply_point, amount)
    payment = subjects.transfers(world).latest("pk")
    if (contract := _afresh(world, contract)).balance < 0:
        clerk_money.refund_in_cash(world, contract)
    clerk_money.assign_payment(world, payment)


def _charged(world):
    return subjects.with_card(world).filter(payments__source=Payment.Source.CARD).distinct()


@operation(_charged, weight=1)
def overpay_after_a_charge(world, contract):
    customer.pay_too_much(world, contract)
    if (contract := _afresh(world, contract)).balance < 0:
        clerk_money.refund_to_card(world, contract)
