import re
from uuid import uuid4

import pytest
from django.core import mail
from django.test import Client
from django.utils import timezone

from billing.documents.mail import COMPOSERS
from contracts.editions import retailer_of, stored_catalogue
from contracts.models.requests import Request
from core import outbox
from tests.office import point
from tests.pdf import text_of
from tests.staff import do

PALLET = {"postcode": "1040061", "address": "東京都中央区銀座0-1"}


def application(**changes):
    return {
        "key": uuid4(),
        "offer": "shizuoka-general:",
        "opens": "move_in",
        "date": "2026-05-20",
        "postcode": "４２０－０８５３",
        "address": "静岡県静岡市葵区追手町0-1",
        "name": "見本 新規",
        "kana": "みほん しんき",
        "phone": "054-000-0000",
        "email": "new@example.com",
        "payment": "slip",
        "electronic_documents": "on",
        "accepts_terms": "on",
    } | changes


def mailed():
    """The bodies of the mails that have left since it was last called, oldest first."""
    mail.outbox.clear()
    outbox.deliver(COMPOSERS)
    by_age = sorted(
        mail.outbox, key=lambda each: int(each.extra_headers["Message-ID"][1:].split(".")[0])
    )
    return [each.body for each in by_age]


def link_in(body):
    return re.search(r"/apply/status/\S+", body)[0]


class Desk:
    """A clerk's day, through the admin."""

    def __init__(self, client):
        self.client = client

    def take(self, **changes):
        do(
            self.client,
            "enter_application",
            **application(channel="office") | self._now() | changes,
        )
        return Request.objects.latest("pk")

    def enter(self, kind, contract, **data):
        do(self.client, f"enter_{kind}", contract.pk, **self._now() | data)
        return Request.objects.latest("pk")

    def step(self, name, request, **data):
        do(self.client, name, request.pk, **data)
        return Request.objects.get(pk=request.pk)

    def accept(self, request, **data):
        return self.step("accept_request", request, **data)

    def start(self, request, n=9, **data):
        return self.accept(request, supply_point=point(n), meter=f"M{n}", **data)

    def finish(self, request, index):
        return self.step("finish_request", request, index_0=index)

    def _now(self):
        return {"received_date": timezone.localdate()}


@pytest.fixture
def desk(office, clerk, today):
    today("05-15")
    for plan in "shizuoka-general", "tobu-akita", "cde-pallet-a", "miyazaki-last-resort":
        retailer_of(stored_catalogue().newest(plan))
    return Desk(clerk)


@pytest.fixture
def send():
    def through_the_public_form(client=None, query="", **changes):
        data = application(**changes)
        url = f"/apply/form/?postcode={data['postcode']}&usage=30&offer={data['offer']}{query}"
        return (client or Client()).post(url, data | {"confirm": ""})

    return through_the_public_form


def printed(client):
    """The words of the print batch."""
    return text_of(client.post("/admin/tasks/print-notices/", {"again": "on"}).getvalue())


def post_letters(client):
    words = printed(client)
    do(client, "mark_posted")
    return words
