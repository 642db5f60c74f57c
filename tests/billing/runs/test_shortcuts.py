"""Each shortcut in the bill run gives what the long way does."""

from datetime import date, timedelta
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from billing.usage.facts import Gauge, Position, Read, Supply
from billing.usage.periods import measure, walk_through
from contracts.terms.events import Opens
from contracts.terms.files import load_folder
from core.bulk import copy_rows
from core.models import Message

EDITION, START = load_folder()[0], date(2026, 4, 11)
DAYS = st.integers(-2, 40).map(lambda days: START + timedelta(days))
INDEXES = st.sampled_from([0, 20, 1000, 1030, 9990, 10_000])


def comparable(result):
    return result._replace(held=result.held and (result.held.reason, str(result.held.cause)))


@settings(max_examples=300)
@given(
    st.builds(
        Gauge,
        st.just("M1"),
        st.sampled_from([None, 4]),
        st.sampled_from([None, Decimal(5)]),
        st.sampled_from([None, Decimal(4)]),
        DAYS,
        st.none() | DAYS,
    ),
    st.builds(
        Position,
        st.just(START),
        st.sampled_from(Opens),
        st.fixed_dictionaries({1: INDEXES}),
        is_first=st.booleans(),
        stopped=st.sampled_from([False, False, True]),
    ),
    st.builds(
        Read,
        st.just(1),
        DAYS,
        st.just("regular"),
        INDEXES,
        st.sampled_from([None, 1, 2]),
        confirmed=st.booleans(),
    ),
)
def test_an_ordinary_month_is_measured_as_the_walk_would(gauge, position, read):
    given_facts = Supply(EDITION, {1: gauge}), position, [read]
    assert comparable(measure(*given_facts)) == comparable(walk_through(*given_facts))


def test_any_text_comes_through_copy_unchanged(db):
    for text in "見本𠮷", "", "\\N", "a\tb", "a\r\nb", "\\.", "\\":
        copy_rows(Message, ("topic", "recipient", "payload", "sent_at"), [("x", "x", text, None)])
        assert Message.objects.values_list("payload", "sent_at").latest("pk") == (text, None)
