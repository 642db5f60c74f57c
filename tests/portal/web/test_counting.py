"""A limit on how often something is done holds across workers."""

from threading import Barrier

import pytest
from django.core.cache import cache, caches
from django.db import transaction
from django.test import Client
from rest_framework.throttling import ScopedRateThrottle, SimpleRateThrottle

from portal.api.public import Outages
from portal.logins.models import User
from portal.web.limits import HOUR, allow
from tests.office import make_user
from tests.races import at_once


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


@pytest.mark.parametrize("is_control", [False, True])
def test_the_apis_limit_holds_where_reading_then_writing_does_not(
    committed, monkeypatch, is_control
):
    monkeypatch.setitem(SimpleRateThrottle.THROTTLE_RATES, "quotes", "2/minute")
    if is_control:
        all_have_read, write = Barrier(6, timeout=20), ScopedRateThrottle.throttle_success
        monkeypatch.setattr(Outages, "throttle_classes", [ScopedRateThrottle])
        monkeypatch.setattr(
            ScopedRateThrottle, "throttle_success", lambda it: (all_have_read.wait(), write(it))[1]
        )
    answers = at_once(6, lambda _number: Client().get("/api/v1/outages/").status_code)
    assert answers.count(200) == (6 if is_control else 2)


def test_wrong_passwords_at_one_instant_are_all_counted(committed, monkeypatch):
    """allauth locks each count with a row of the cache, which only a shared cache makes safe."""
    tried = []
    monkeypatch.setattr(User, "check_password", lambda _user, password: tried.append(password))
    wrong = {"login": make_user("a@example.com").email, "password": "wrong"}
    at_once(9, lambda _number: Client().post("/accounts/login/", wrong))
    assert 1 <= len(tried) <= 5


def test_filling_the_cache_clears_no_count(db, monkeypatch):
    monkeypatch.setattr(caches["default"], "_max_entries", 5)
    cache.set("allauth", 1)
    assert allow("knock", "a", 1, HOUR)
    for n in range(20):
        cache.set(f"z{n}", 1)
    assert (cache.get("allauth"), allow("knock", "a", 1, HOUR)) == (1, False)
