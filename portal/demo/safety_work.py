"""Duties, a field worker's day, and an example of each kind of incident."""

from datetime import date, time
from decimal import Decimal
from uuid import uuid4

from django.contrib.auth.models import Group

from contracts.areas import Area
from contracts.models import Contract, Meter, Retailer
from core.bulk import update_rows
from core.calendar import DAY, BusinessCalendar
from core.months import add_months, month_of
from core.reasons import Why
from core.tables.importing import import_records
from portal.demo.households import contract_at, place_of, supply_point
from portal.logins.models import User
from portal.logins.roles import FIELD
from portal.workflows.visits import DoorReport, report_visit
from safety.duties.arranging import arrange_duties
from safety.duties.importing import DutyImporter
from safety.duties.models import SafetySettings
from safety.incidents import outages
from safety.inspections.models import RequestedTest
from safety.inspections.testing import ask_for_test
from safety.quality.judging import record_sample
from safety.rules.intervals import DutyKind
from safety.rules.works import Timing
from safety.surveys import surveying
from safety.surveys.models import Appliance, Finding
from safety.surveys.surveying import PASSED, Verdict
from safety.visits import booking
from safety.visits.checklists import checklist
from safety.visits.models import Attempt, Purpose, Visit
from safety.works import carrying_out, estimating
from safety.works.models import Job, UnitPrice

WORKER = "field@example.com"
# Households, by their place in the sample data.
TO_SURVEY, FAILED, ORDERS_WORKS = 1, 6, 2
_TODAY = {31: Purpose.SURVEY, 46: Purpose.INSPECTION, 40: Purpose.EXCHANGE, 43: Purpose.SAFETY}
_WHY = Why("サンプル")


def fill(today: date) -> None:
    worker = User.objects.create_user(WORKER)
    worker.groups.add(Group.objects.get(name=FIELD))
    days = [day for n in range(1, 15) if BusinessCalendar().is_open(day := today + DAY * n)]
    for retailer in Retailer.objects.all():
        SafetySettings.objects.create(
            retailer=retailer,
            emergency_phone="000-000-0119",
            meter_test_fee=5500,
            other_test_fee=3300,
            lead_days=30,
        )
        booking.open_slots(
            days,
            [(time(9), time(12)), (time(13), time(15))],
            retailer=retailer,
            capacity=4,
            worker=worker,
        )
    _record_the_past(today)
    for place in TO_SURVEY, FAILED, *_TODAY:
        for kind, model in (
            (Appliance.Kind.COOKER, "SC-100"),
            (Appliance.Kind.FLUED_HEATER, "SW-16"),
        ):
            surveying.register(
                contract_at(place), today, kind=kind, maker="サンプル機器", model=model
            )
    _fail_a_survey(worker, today)
    for place, purpose in _TODAY.items():
        booking.arrange(contract_at(place), purpose, today, today, date=today, worker=worker)
    arrange_duties(today)
    Visit.objects.filter(request__isnull=False).update(worker=worker)
    _incidents(today)
    _works(today)


def _record_the_past(today: date) -> None:
    """Spread over each cycle, so that a few are near and a few overdue."""
    records = []
    for contract in Contract.objects.filter(stage="").select_related("premises"):
        place = place_of(contract)
        for kind, months in (
            (DutyKind.SURVEY, 48),
            (DutyKind.INSPECTION, 48),
            (DutyKind.LEAFLET, 12),
        ):
            ago = (
                1 + place * 7 % months if (place, kind) != (TO_SURVEY, DutyKind.SURVEY) else months
            )
            records.append(
                {
                    "supply_point": supply_point(place),
                    "duty": kind,
                    "date": add_months(today, -ago) + DAY * (17 - place % 20),
                }
            )
    import_records(records, DutyImporter())
    meters = list(Meter.objects.all())
    for meter in meters:
        meter.expiry_month = add_months(month_of(today), meter.pk * 13 % 120)
    update_rows(meters, ["expiry_month"])


def _fail_a_survey(worker: User, today: date) -> None:
    visit = booking.arrange(contract_at(FAILED), Purpose.SURVEY, today, today, worker=worker)
    cooker, heater = surveying.to_survey(visit)
    verdicts = {cooker.pk: Verdict(PASSED), heater.pk: Verdict(Finding.Fault.FLUE)}
    report = DoorReport(
        uuid4(), Attempt.Outcome.DONE, checklist=list(checklist(visit.purpose)), verdicts=verdicts
    )
    report_visit(visit, report, worker, today)


def _incidents(today: date) -> None:
    contract = contract_at(13)
    retailer = contract.customer.retailer
    ask_for_test(contract, RequestedTest.Subject.METER, "使用量が多い気がします（サンプル）", today)
    surveying.register(
        contract, today, kind=Appliance.Kind.BOOSTER, maker="サンプル機器", model="SB-1"
    )
    contract.leak_reports.create(
        retailer=retailer,
        address=contract.premises.address,
        report="台所でガスのにおい（サンプル）",
    )
    area = Area(retailer.pk, (contract.district_id or 0,), ())
    outages.announce(
        area,
        today + 12 * DAY,
        "13:00～16:00",
        today,
        Why("導管の入替工事（サンプル）"),
        begun=False,
    )
    measured = {
        "mean_heat": "45.1",
        "lowest_heat": "44.6",
        "lowest_kpa": "1.9",
        "highest_kpa": "2.3",
        "gravity": "0.638",
    }
    gases = {"methane": "89.6", "ethane": "5.62", "propane": "3.43", "butane": "1.35"}
    facts = {name: Decimal(value) for name, value in measured.items()}
    record_sample(contract.plan, add_months(month_of(today), -1), {**facts, "gases": gases}, _WHY)


def _works(today: date) -> None:
    contract = contract_at(ORDERS_WORKS)
    price = UnitPrice.objects.create(
        retailer=contract.customer.retailer,
        name="フレキ管 15A（サンプル）",
        unit="m",
        yen=3200,
        material_yen=900,
    )
    job = estimating.apply_as_customer(
        contract, Job.Work.TAPS, "居間にガス栓を増設（サンプル）", today
    )
    estimating.size_meter(job, [Decimal(10), Decimal(35)], 2)
    estimating.add_priced(job, price, Decimal(6), supplied=False)
    carrying_out.send_estimate(job, Timing.AFTERWARDS, today)
