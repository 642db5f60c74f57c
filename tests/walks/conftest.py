"""The demo's data, made once for the tests that go through every page."""

import pytest
from django.db import transaction

from portal.demo import mishaps, samples
from portal.operations.installation import set_up


@pytest.fixture(scope="package")
def sample_data(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(samples, "HOUSEHOLDS", 54)
        patch.setattr(mishaps, "TOO_HIGH", 7)
        set_up()
        samples.fill_once(print)
        yield
        transaction.set_rollback(True)


@pytest.fixture
def sample(sample_data, db):
    pass
