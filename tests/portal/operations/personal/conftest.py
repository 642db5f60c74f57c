from datetime import timedelta

import pytest
from django.test import Client

from core.db import fetch
from core.months import add_months
from tests.cards import api  # noqa: F401
from tests.office import make_user
from tests.portal.workflows.requests.conftest import desk  # noqa: F401


@pytest.fixture
def boss(office):
    client = Client()
    client.force_login(make_user("boss@example.com", is_staff=True, is_superuser=True))
    return client


@pytest.fixture
def years_later(time_machine, settings):
    """The database's own clock dates the trail, mail and history, so they are the newest.

    Unless they are to be old too, they are still kept, and only their links and words find them.
    """

    def move(*, all_is_old=False):
        ((today,),) = fetch("SELECT current_date")
        day = add_months(today, 12 * settings.RETENTION_YEARS)
        time_machine.move_to(day + timedelta(days=3 if all_is_old else -3))

    return move
