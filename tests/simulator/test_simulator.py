from tests.simulator.machine import simulator

STEPS = 120
FEWEST_STORIES, MOST_STORIES = 2, 12


def test_whatever_happens_the_books_the_audit_and_privacy_hold(db):
    """A change to the product changes the stories, so it tells more until all has been reached."""
    with simulator() as running:
        for seed in range(1, MOST_STORIES + 1):
            running.run(seed, STEPS)
            if seed >= FEWEST_STORIES and not running.missed():
                break
    print(running.report())
    assert running.missed() == []
