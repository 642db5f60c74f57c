"""Holidays and postcodes that are newer than the program."""

from datetime import date

import pytest
from django.core.management import CommandError

from contracts.editions import stored_catalogue
from contracts.models.requests import Request
from contracts.terms.files import is_shipped
from core.models import Holiday, Postcode
from tests.portal.workflows.requests.conftest import link_in, mailed, send  # noqa: F401
from tests.staff import do, refusal


def add(story, day):
    do(story.desk.client, "add_holiday", day=f"2026-{day}", name="見本の日")
    return Holiday.objects.latest("pk")


def test_a_new_holiday_moves_the_next_bills_date_and_no_printed_one(story):
    story.billed(1)
    holiday = add(story, "06-11")
    story.billed(2)
    assert [story.office.last_bill(n).due_date for n in (1, 2)] == [
        date(2026, 6, 11),
        date(2026, 6, 12),
    ]
    assert is_shipped(stored_catalogue().newest("shizuoka-general"))
    assert "削除できません" in refusal(story.desk.client, "remove_holiday", holiday.pk)


def test_the_ground_for_a_stop_follows_a_holiday_and_its_removal(story):
    contract = story.billed()
    holiday = add(story, "07-01")
    assert contract.open_items.get().ground_date == date(2026, 7, 3)
    assert story.office.books_are_true()
    do(story.desk.client, "remove_holiday", holiday.pk)
    assert contract.open_items.get().ground_date == date(2026, 7, 2)


def test_a_past_or_closed_day_is_refused(story):
    add(story, "06-11")
    for day, cause in {"05-15": "明日以降", "05-16": "休業日", "06-11": "休業日"}.items():
        assert cause in refusal(story.desk.client, "add_holiday", day=f"2026-{day}", name="見本")
    assert Holiday.objects.count() == 1


def test_no_debit_is_asked_for_on_a_new_holiday(story):
    story.billed()
    story.mandate()
    add(story, "05-27")
    with pytest.raises(CommandError):
        story.write("05-27", "05-15")
    assert story.write("05-28", "05-15")


def test_an_unknown_postcode_can_apply_and_staff_are_shown_it(story, send, client):  # noqa: F811
    page = client.get("/apply/?postcode=0000009&usage=30").text
    assert "見つかりません" in page
    assert "7,639円" in page
    assert send(postcode="0000009").url == "/apply/sent/"
    client.post(link_in(mailed()[0]))
    staff, request = story.desk.client, Request.objects.get(state="waiting")
    assert "△ 郵便番号" in staff.get("/admin/contracts/request/").text
    assert "0000009 は" in staff.get(f"/admin/contracts/request/{request.pk}/change/").text

    entered = {"code": "０００－０００９", "address": "静岡県静岡市葵区追手町"}
    assert staff.post("/admin/core/postcode/add/", entered).status_code == 302
    assert staff.post("/admin/core/postcode/add/", entered).status_code == 200
    assert Postcode.objects.get().code == "0000009"
    assert "△ 郵便番号" not in staff.get("/admin/contracts/request/").text
    page = client.get("/apply/?postcode=0000009&usage=30").text
    assert "追手町" in page
    assert "パレットガス" not in page


def test_staff_can_accept_an_application_with_an_unknown_postcode(story):
    request = story.desk.start(story.desk.take(postcode="0000009"), despite_doubts="on")
    assert request.contract.premises.postcode == "0000009"
