"""`make controls`: with any one of these rules taken out, the simulator must fail.

Its name keeps it out of the ordinary tests, since each control can take minutes.
"""

from unittest.mock import patch

import pytest

from billing.receivables.ways_to_pay import Unsettled
from billing.runs import pricing
from billing.runs.accounts import Account
from contracts.models.requests import Request
from tests.simulator.machine import StoryFailed, simulate

WITHOUT = {
    "a bill is its period's holder's": patch.object(
        Account, "addressee", lambda own, _: own.holder
    ),
    "an old link cannot cool off": patch.object(Request, "is_passed_on", False),
    "a late bill counts from its issue": patch("billing.rating.dates.DAYS_TO_ISSUE", 10_000),
    "what we never collected is not chased": patch.object(Unsettled, "can_be_demanded", True),
    "a lost refund is billed back": patch("billing.payments.recording.reclaim"),
}


@pytest.mark.parametrize("rule", WITHOUT)
def test_the_simulator_fails_without(db, rule):
    pricing._dated.cache_clear()
    with WITHOUT[rule], pytest.raises(StoryFailed) as failure:
        simulate(seed=1, examples=8, steps=120)
    print(f"\nWithout “{rule}”, seed {failure.value.seed}: {failure.value.summary[:200]}")
