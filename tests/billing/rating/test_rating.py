"""The rules alone, with no database. Expected figures are worked from the clauses."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from billing.documents.phrases import PHRASES
from billing.rating import fuel
from billing.rating.late import Payable, late_amount
from billing.rating.quotes import QuoteRequest, quote
from billing.rating.steps import Kind, clause_numbers, pack, unpack
from billing.rating.tariff import Tariffs
from contracts.terms.catalogue import Catalogue
from contracts.terms.events import Closes, Opens
from contracts.terms.files import load_folder, parse_edition
from tests.office import FLAT, price_rows
from tests.terms import altered

CATALOGUE = Catalogue(load_folder())
PRICES = {(r["from_month"], f): Decimal(r[f]) for r in price_rows() for f in FLAT}
HOUSEHOLD = [
    code for code in CATALOGUE.plan_codes if "tou" not in code and code != "miyazaki-general"
]


def priced(usage=30, days=30, plan="shizuoka-general", end=date(2026, 6, 10), tariffs=None, **more):
    request = QuoteRequest(plan, end - timedelta(days - 1), end, usage, **more)
    return quote(request, tariffs or Tariffs(CATALOGUE, PRICES))


def shizuoka_in_2019(*changes):
    older = ("2026-01-01", "2018-01-01"), ("2019-10-01, percent = 10", "2014-04-01, percent = 8")
    return Catalogue([parse_edition(altered(*older, *changes))])


class TestPublishedResults:
    def test_shizuoka_in_september_2020(self):
        rule = CATALOGUE.plan("shizuoka-general").adjustment
        prices = {
            (date(2020, 4, 1), "lng"): Decimal(50520),
            (date(2020, 4, 1), "propane"): Decimal(36080),
        }
        change = fuel.price_change(rule, date(2020, 9, 1), prices)
        assert change.steps[2].result == 49890
        base = Decimal("206.98")
        assert fuel.adjusted_unit_price(base, rule, change.yen, Decimal(10))[0] - base == Decimal(
            "-29.95"
        )

    @pytest.mark.parametrize(
        ("month", "lng", "propane", "average", "unit_price", "bill"),
        [(1, 61240, 70110, 62150, "184.71", 6760), (2, 63310, 71240, 64170, "186.48", 6811)],
    )
    def test_shizuoka_at_8_percent_tax(self, month, lng, propane, average, unit_price, bill):
        window = date(2018, 7 + month, 1)
        prices = {(window, "lng"): Decimal(lng), (window, "propane"): Decimal(propane)}
        catalogue = shizuoka_in_2019(("1430.00", "1404.00"), ("206.98", "203.22"))
        found = priced(29, end=date(2019, month, 15), tariffs=Tariffs(catalogue, prices))
        assert found.steps[2].result == average
        assert (found.charge.unit_price, found.charge.yen) == (Decimal(unit_price), bill)

    @pytest.mark.parametrize(
        ("average", "tier_a", "tier_b", "bill"),
        [(134890, "339.54", "294.73", 5845), (143800, "348.16", "303.35", 5974)],
    )
    def test_miyazakis_ordinary_tariff(self, average, tier_a, tier_b, bill):
        # Only the average was published. The weights add up to 0.9587.
        each = (average / Decimal("0.9587")).quantize(Decimal("1E1"))
        tariffs = Tariffs(CATALOGUE, dict.fromkeys(PRICES, each))
        small, larger = (priced(m3, plan="miyazaki-general", tariffs=tariffs) for m3 in (15, 17))
        assert small.steps[3].result == average
        assert (str(small.charge.unit_price), str(larger.charge.unit_price)) == (tier_a, tier_b)
        assert small.charge.yen == bill

    def test_tokyos_worked_bill(self):
        catalogue = shizuoka_in_2019(("1430.00", "1056.00"), ("206.98", "130.46"))
        assert priced(30, tariffs=Tariffs(catalogue, PRICES)).charge.yen == 4969

    @pytest.mark.parametrize(("paid", "interest"), [(13, 0), (19, 0), (20, 13), (23, 17)])
    def test_okayamas_worked_interest_and_the_edge_of_its_grace(self, paid, interest):
        rule = CATALOGUE.newest("shizuoka-general").late_payment
        bill = Payable(4950, 450, date(2026, 2, 9), None)
        assert late_amount(bill, date(2026, 2, paid), rule).yen == interest


@pytest.mark.parametrize(
    ("plan", "event", "prorated"),
    [
        ("shizuoka-general", {"opens": Opens.MOVE_IN}, True),
        ("shizuoka-general", {"opens": Opens.SWITCH_IN_AGREED}, False),
        ("shizuoka-general", {"opens": Opens.NO_CONTRACT}, False),
        ("shizuoka-general", {"closes": Closes.SWITCH_OUT}, True),
        ("tobu-akita", {"opens": Opens.SWITCH_IN}, False),
        ("tobu-akita", {"opens": Opens.SWITCH_IN_AGREED}, True),
        ("tobu-akita", {"closes": Closes.SWITCH_OUT}, False),
        ("miyazaki-last-resort", {"opens": Opens.NO_CONTRACT}, True),
        ("miyazaki-last-resort", {"closes": Closes.SWITCH_OUT}, True),
        ("cde-pallet-a", {"opens": Opens.SWITCH_IN_AGREED}, False),
        ("cde-pallet-a", {"closes": Closes.SWITCH_OUT}, False),
        ("cde-pallet-a", {"closes": Closes.STOP}, True),
    ],
)
def test_whether_27_days_are_prorated_depends_on_the_terms_and_the_event(plan, event, prorated):
    assert (Kind.PRORATED in [s.kind for s in priced(0, 27, plan, **event).steps]) == prorated


@pytest.mark.parametrize(
    ("days", "basic"), [(24, "686.40"), (25, "858.00"), (35, "858.00"), (36, "1029.60")]
)
def test_a_regular_period_is_a_month_from_25_to_35_days(days, basic):
    assert str(priced(0, days).charge.basic) == basic


def test_the_retailers_delay_spares_a_long_period_but_not_a_short_one():
    assert priced(0, 40, retailer_delay=True).charge.yen == 858
    assert priced(0, 20, retailer_delay=True).charge.yen == 572


def test_the_tier_comes_from_the_unrounded_monthly_usage():
    assert priced(8, 24).charge.tier == "A"  # Exactly 10 m³ a month.
    assert priced(8, 23).charge.tier == "B"  # 10.43.


@pytest.mark.parametrize(
    ("usage", "days", "interrupted", "tier", "charge"),
    [
        (0, 30, 1, "A", 858),
        (0, 30, 2, "A", 800),
        (0, 28, 28, "A", 0),
        (5, 33, 31, "E", 1018),
        (0, 20, 5, "A", 429),
    ],
)
def test_an_interruption_takes_its_days_off_the_month(usage, days, interrupted, tier, charge):
    found = priced(usage, days, interrupted_days=interrupted).charge
    assert (found.tier, found.yen) == (tier, charge)


def test_the_printed_subsidy_has_its_months_and_its_limit():
    ends = [date(2026, month, 28) for month in (1, 2, 3, 4, 5)]
    assert [priced(end=end).charge.unit_price - Decimal("206.98") for end in ends] == [
        0,
        -18,
        -18,
        -6,
        0,
    ]
    assert priced(end=ends[1], annual_volume=10_000_000).charge.unit_price == Decimal("206.98")


def test_a_discount_stops_at_its_cap():
    # 6,292 + 145.98 × 600 = 93,880, of which 3% is 2,816.
    assert priced(600, plan="cde-pallet-b", discount="eco-heater").charge.yen == 93880 - 2619


def test_heat_must_be_more_than_2_percent_low_to_be_deducted():
    assert priced(mean_heat=Decimal("44.1")).charge.yen == 7639
    assert priced(mean_heat=Decimal("43.2")).charge.yen == 7390  # Less 4% of 6,209.40.


def test_miyazakis_formula_can_be_taken_literally():
    source = altered(
        ('taxed = "adjustment"', 'taxed = "whole_price"'), name="miyazaki-last-resort-2023-12"
    )
    tariffs = Tariffs(Catalogue([parse_edition(source)]), PRICES)
    # (292.73 + 0.1056 × 385) × 1.1
    assert priced(1, plan="miyazaki-last-resort", tariffs=tariffs).charge.unit_price == Decimal(
        "366.72"
    )


def test_the_surcharge_begins_after_day_20_rolled_past_closed_days():
    # Day 20 from 24 July is 13 August, and 宮崎ガス is closed until Monday the 17th.
    def late(day, **more):
        paid = date(2026, 8, day)
        return priced(
            0, plan="miyazaki-last-resort", end=date(2026, 7, 24), paid_on=paid, **more
        ).late_yen

    assert (late(17), late(18), late(18, collected_late=True)) == (0, 26, 0)


@pytest.mark.parametrize(
    ("closes", "regular", "notified", "obligation"),
    [
        (Closes.REGULAR, None, "07-03", "07-03"),
        (Closes.REGULAR, None, "07-06", "07-06"),
        (Closes.MOVE_OUT, "06-20", "06-12", "06-12"),
        (Closes.MOVE_OUT, "06-05", "07-03", "07-07"),
        (Closes.MOVE_OUT, "06-05", "07-06", "07-06"),
        (Closes.MOVE_OUT, "06-10", "06-12", "07-03"),
    ],
)
def test_cdes_obligation_follows_each_branch_of_its_clause_17(
    closes, regular, notified, obligation
):
    def day(text):
        return text and date.fromisoformat(f"2026-{text}")

    found = priced(
        plan="cde-pallet-a",
        closes=closes,
        regular_reading_on=day(regular),
        notified_on=day(notified),
    )
    assert found.dates.obligation == day(obligation)


@given(
    st.integers(0, 2000),
    st.integers(1, 70),
    st.sampled_from(HOUSEHOLD),
    st.dates(date(2026, 1, 1), date(2027, 12, 31)),
    st.sampled_from(Opens),
    st.integers(0, 40),
)
def test_every_step_names_its_clause_and_survives_storage(
    usage, days, plan, end, opens, interrupted
):
    found = priced(usage, days, plan, end, opens=opens, interrupted_days=interrupted, paid_on=end)
    clauses = found.tariff.edition.clauses
    assert all(step.clause and len(step.inputs) == len(step.kind.inputs) for step in found.steps)
    assert unpack(pack(found.steps, clause_numbers(clauses)), clauses) == found.steps
    assert 0 <= found.charge.yen - 11 * found.charge.tax < 11


def test_every_kind_of_step_has_its_own_code_and_a_phrase_that_fits():
    assert len({kind.code for kind in Kind}) == len(Kind.__members__)
    for kind in Kind:
        words = f"{PHRASES[kind].label}{PHRASES[kind].formula}" % dict.fromkeys(kind.inputs, "x")
        assert "%(" not in words
