"""`make simulate`. Its name keeps it out of the ordinary tests."""

import os
import secrets
import time
from itertools import count

from tests.simulator.machine import simulator

STEPS = 200
# By then every operation and notable state should have come about.
STEPS_TO_REACH_ALL = 2400


def test_fresh_seeds(db):
    first = int(os.environ.get("SEED") or secrets.randbelow(10**9))
    seconds, began = 60 * float(os.environ.get("MINUTES") or 30), time.monotonic()
    with simulator() as running:
        try:
            for seed in count(first):
                print(f"Seed {seed}", flush=True)
                running.run(seed, STEPS)
                if time.monotonic() - began >= seconds:
                    break
        finally:
            print(running.report())
            print(f"{running.tally.steps / (time.monotonic() - began):.1f} steps a second")
    assert running.tally.steps < STEPS_TO_REACH_ALL or running.missed() == []
