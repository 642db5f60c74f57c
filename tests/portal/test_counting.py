"""A limit on how often something is done holds across workers."""

from datetime import timedelta

from django.db import transaction

from portal.limits import allow
from tests.races import at_once

HOUR = timedelta(hours=1)


def test_each_attempt_counts_for_one_period_under_its_own_name_and_key(db, today):
    answers = []
    for time in "12:00", "12:40", "12:50", "13:01", "13:02", "13:41":
        today("05-01", time)
        answers.append(allow("knock", "a", 2, HOUR))
    assert answers == [True, True, False, True, False, True]
    assert allow("knock", "b\0\ud800" * 500, 2, HOUR)
    assert allow("ring", "a", 2, HOUR)
    assert not allow("shout", "a", 0, HOUR)


def test_attempts_at_one_instant_are_all_counted_though_their_work_is_undone(committed):
    def attempt(_number):
        with transaction.atomic():
            allowed = allow("knock", "a", 3, HOUR)
            transaction.set_rollback(True)
        return allowed

    assert sum(at_once(8, attempt)) == 3
    assert not allow("knock", "a", 3, HOUR)
