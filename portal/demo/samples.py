"""Fills an empty installation, through the real imports and the real run."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from billing.books.bills import Bill
from billing.books.ledger import Entry
from billing.books.money.payments import Payment
from billing.books.open_items import OpenItem
from billing.collections.steps import take_steps
from billing.facts.prices import FuelPrice, Subsidy
from billing.metering.handovers import MeteredContractImporter
from billing.metering.importing import ReadingImporter
from billing.metering.rounds.opening import open_rounds
from billing.prices.importing import PriceImporter
from billing.runs import chunks
from billing.runs.models import Run
from contracts.editions import stored_catalogue
from contracts.models import Retailer
from contracts.terms.files import load_folder
from core.bulk import analyze
from core.calendar import DAY, BusinessCalendar
from core.models import Message
from core.problems import Problem, gettext_noop
from core.tables.importing import import_records
from portal.demo import (
    banking,
    cards,
    community,
    doubts,
    looks,
    mail,
    meetings,
    mishaps,
    month_end,
    new_terms,
    office,
    payers,
    requests,
    safety_work,
    sundries,
    time_of_use,
    upkeep,
)
from portal.demo.households import contract_at, fuel_prices, household, mark_as_samples
from portal.workflows import daily

HOUSEHOLDS = 300
RECENT = 100 * DAY

# The national subsidy in yen per m³, by the month in which a period ends.
_SUBSIDIES = {
    (2024, 11): 10,
    (2025, 2): 10,
    (2025, 3): 10,
    (2025, 4): 5,
    (2025, 8): 8,
    (2025, 9): 10,
    (2025, 10): 8,
    (2026, 2): 18,
    (2026, 3): 18,
    (2026, 4): 6,
}


def _is_filled() -> bool:
    return Retailer.objects.filter(is_sample=True).exists()


def refuse_real_data() -> None:
    if not _is_filled() and (Retailer.objects.exists() or FuelPrice.objects.exists()):
        raise Problem(
            gettext_noop(
                "This installation holds real data, so the demo will not add samples."
                " Point TANEBI_HOME or DATABASE_URL at an empty one."
            )
        )


@transaction.atomic
def fill_once(tell: Callable[[str], None]) -> None:
    refuse_real_data()
    if _is_filled():
        return
    tell("Making sample contracts, with two years of bills and payments.")
    today, catalogue = timezone.localdate(), stored_catalogue()
    households = {place: household(place, today, catalogue) for place in range(1, HOUSEHOLDS + 1)}
    import_records(fuel_prices(today), PriceImporter())
    import_records([each.contract for each in households.values()], MeteredContractImporter())
    mark_as_samples(Retailer.objects.all())
    _enter_subsidies()
    import_records(mishaps.readings(households), ReadingImporter())
    payers.set_up(HOUSEHOLDS)
    banking.open_second_bank()
    sundries.set_up(today)
    _live_through({day + DAY for each in households.values() for day in each.readings}, today)
    # Autovacuum cannot see this transaction, and the planner would take its tables for empty.
    analyze(Bill, Entry, OpenItem, Payment)
    mishaps.after_billing(today)
    _bill(today)
    payers.leave_work(today)
    banking.take_a_statement(today)
    take_steps(today)
    new_terms.schedule_a_rise(contract_at(mishaps.EXCHANGED).plan, today)
    open_rounds(today - 7 * DAY)
    open_rounds(today)
    for area in meetings, doubts, cards, requests, time_of_use, safety_work, office, upkeep, mail:
        area.fill(today)
    community.fill(today)
    month_end.fill(today)
    looks.fill()
    daily.keep_day(today)


def _live_through(bill_days: set[date], today: date) -> None:
    """A run after each recent reading day. Before that, fewer runs start the demo sooner."""
    recent = {day for day in bill_days if day > today - RECENT}
    earlier = {_next_early_run(day, today) for day in bill_days - recent}
    debit_day = BusinessCalendar().on_or_after(today - 15 * DAY)
    contracts = payers.all_contracts()
    for day in sorted({*earlier, *recent, debit_day, today}):
        payers.pay_bills(day, today, contracts)
        _bill(day)
        if day == debit_day:
            payers.debit(day)
            banking.run_a_cancelled_file(day)
        if today - RECENT < day < today:
            payers.chase(day)


def _next_early_run(day: date, today: date) -> date:
    """Two a month in the last year, and one before that."""
    has_two = day > today - 365 * DAY
    return day.replace(day=15 if has_two and day.day <= 15 else 28)


def _enter_subsidies() -> None:
    """For the retailers whose terms do not print their own."""
    printed = {edition.retailer.code for edition in load_folder() if edition.subsidies}
    Subsidy.objects.bulk_create(
        Subsidy(retailer=retailer, month=date(*month, 1), yen_per_m3=Decimal(yen))
        for retailer in Retailer.objects.exclude(code__in=printed)
        for month, yen in _SUBSIDIES.items()
    )


def _bill(on: date) -> None:
    # Nobody wants two years of old notices in their mail folder.
    Message.objects.all().delete()
    list(chunks.work_off(chunks.start_run(on, Run.Source.COMMAND)))
