"""What anonymising and a restore do to logins."""

from datetime import timedelta

from django.contrib.sessions.models import Session
from django.test import Client
from django.utils import timezone

from contracts.models.requests import Request
from portal.logins.models import Access, SignIn, User
from portal.operations.backups import end_every_session
from portal.oversight.models import Deed
from tests.office import make_user
from tests.portal.logins.test_sessions import again, browser, is_in, link_in
from tests.portal.operations.personal.searching import tables_that_know
from tests.portal.operations.personal.test_anonymising import (
    EARLIER_MAIL,
    LEAVER,
    MAIL,
    NAME,
    anonymised,
    gone,
)


def login_of(contract, email):
    return Access.objects.create(user=make_user(email), customer=contract.customer).user


def test_someone_who_has_applied_again_keeps_their_login(office, desk, years_later):
    login = login_of(gone(office), MAIL)
    application = desk.take(**LEAVER)
    years_later()
    lately = timezone.localdate() - timedelta(days=1)
    Request.objects.filter(pk=application.pk).update(login=login, received_date=lately)
    deed = Deed.objects.create(title="検索", reason=NAME)
    assert len(anonymised(office)) == 1
    assert User.objects.filter(pk=login.pk, email=MAIL, is_active=True, accesses=None).exists()
    assert Deed.objects.get(pk=deed.pk).reason == NAME


def test_an_address_that_a_login_once_had_is_forgotten(
    office, years_later, mailoutbox, django_capture_on_commit_callbacks
):
    login = login_of(gone(office), EARLIER_MAIL)
    Client().post("/accounts/login/", {"login": EARLIER_MAIL, "password": "wrong"})
    own = again(browser(login))
    with django_capture_on_commit_callbacks(execute=True):
        own.post("/accounts/email/", {"email": "later@example.com", "action_add": ""})
    own.post(link_in(mailoutbox[-1]))
    assert User.objects.get(pk=login.pk).email == "later@example.com"
    assert tables_that_know(login.password) == {"portal_user"}
    assert tables_that_know(EARLIER_MAIL) >= {"core_message", "portal_deed"}
    years_later()
    assert len(anonymised(office)) == 1
    assert tables_that_know(EARLIER_MAIL, "later@example.com") == set()


def test_a_restore_signs_everyone_out(db):
    own = browser(make_user(MAIL))
    assert is_in(own)
    end_every_session()
    assert not Session.objects.exists()
    assert not SignIn.objects.exists()
    assert not is_in(own)
