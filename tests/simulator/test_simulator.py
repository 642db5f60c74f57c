from tests.simulator.machine import simulate


def test_whatever_happens_the_books_the_audit_and_privacy_hold(db):
    run = simulate(seed=1, examples=2, steps=120)
    print(run.report())
    assert run.missed() == []
