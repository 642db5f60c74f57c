"""Everyone is told, by mail or by post, and what must wait for a letter waits."""

import pytest
from django.core.management import CommandError

from billing.notices.giving import to_print
from billing.notices.models import Notice
from contracts.models.requests import Request
from core.models import Message
from portal.logins.roles import FIELD
from tests.portal.workflows.requests.conftest import link_in, mailed, post_letters, printed
from tests.staff import do, refusal, signed_in

NO_MAIL = {"email": "", "electronic_documents": ""}
ELSEWHERE = {"mail_postcode": "1000001", "mail_address": "東京都見本区仮住まい1"}
HEIR = {"name": "見本 後継", "kana": "ミホン コウケイ", "phone": "054-000-0001"}


def test_an_applicant_with_no_mail_is_posted_the_reason_for_a_refusal(desk, collector):
    desk.step("refuse_request", desk.take(**NO_MAIL), reason="導管がない地域のため")
    words = printed(collector)
    assert all(each in words for each in ("導管がない地域のため", "見本新規", "追手町0-1"))
    # The acknowledgement had not been posted, so the answer takes its place.
    assert to_print().count() == 1


def test_an_applicants_post_goes_where_they_live_until_they_move_in(desk, office, collector):
    request = desk.start(desk.take(**NO_MAIL | ELSEWHERE))
    assert "仮住まい1" in printed(collector)
    assert request.about.holder.post_address(request.date)[1] == ELSEWHERE["mail_address"]
    desk.step("reschedule_request", request, day="2026-05-15")
    request = desk.finish(request, 100)
    assert request.about.holder.post_address(request.date)[1] == request.address


def test_a_postal_address_needs_its_postcode(desk):
    with pytest.raises(AssertionError, match="郵便番号"):
        desk.take(mail_address="東京都見本区仮住まい1")


def test_an_applicant_with_no_mail_is_asked_for_a_deposit_by_post(desk, collector):
    desk.step("ask_applicant", desk.take(**NO_MAIL), usage=30, amount=20000)
    assert "20,000円" in printed(collector)


def test_a_refusal_whose_mail_is_given_up_goes_by_post(desk, collector):
    desk.step("refuse_request", desk.take(), reason="導管がない地域のため")
    assert not to_print().exists()
    Message.objects.update(next_attempt_at=None)
    assert "導管がない地域のため" in printed(collector)


def test_an_unconfirmed_address_is_never_written_to_by_post(desk, send):
    send()
    Message.objects.update(next_attempt_at=None)
    assert (Request.objects.get().state, to_print().count()) == ("unverified", 0)


def test_the_link_and_the_code_are_in_the_mail_and_nowhere_that_staff_look(desk, collector):
    desk.start(desk.take())
    body = mailed()[-1]
    notice = Notice.objects.filter(kind="request").latest("pk")
    page = collector.get(f"/admin/billing/notice/{notice.pk}/change/")
    assert "ご使用開始日" in page.text
    assert link_in(body) not in page.text
    assert ("登録コード" in body, "登録コード" in page.text) == (True, False)


@pytest.mark.parametrize("email", ["", "new@example.com"])
def test_contract_documents_are_posted_unless_they_were_wanted_as_pdfs(desk, collector, email):
    desk.start(desk.take(email=email, electronic_documents=""))
    words = post_letters(collector)
    assert ("第14条" in words, "第15条" in words) == (True, True)
    assert "/apply/status/" not in words
    assert not desk.client.get("/admin/contracts/request/?work=post").context["cl"].result_count


def test_documents_that_were_wanted_as_pdfs_are_not_posted(desk):
    desk.start(desk.take())
    assert not to_print().exists()


def test_cooling_off_does_not_run_while_the_documents_are_in_the_outbox(desk, office, today):
    request = desk.start(desk.take(channel="door_sale", date="2026-06-20"))
    today("05-30")
    mailed()
    assert "6月6日" in _cooling_off_refused(desk, request, today)


def _cooling_off_refused(desk, request, today):
    today("06-07")
    return refusal(desk.client, "cool_off", request.pk, day="2026-06-07")


def test_an_earlier_holder_is_told_of_the_name_change_at_their_next_home(desk, office, collector):
    contract = office.contract()
    moved = {"postcode": "1000001", "address": "東京都見本区転居先1"}
    desk.accept(desk.enter("name_change", contract, email="heir@example.com", **HEIR | moved))
    (letter,) = to_print().filter(contract=contract)
    assert letter.holder.customer == contract.customer
    assert "転居先1" in printed(collector)
    assert "後継" not in str(letter.words)


@pytest.fixture
def termination(desk, office):
    """Accepted on 15 May for the 25th, for a customer with no mail."""
    contract = office.contract()
    office.month("05-12", 1030)
    return desk.accept(desk.enter("termination", contract, date="2026-05-25", note="導管の廃止"))


def test_a_termination_waits_until_its_letter_is_posted(desk, termination, collector, today):
    today("05-25")
    assert "通知" in refusal(desk.client, "finish_request", termination.pk, index_0=1040)
    assert "通知" in desk.client.get(f"/admin/contracts/request/{termination.pk}/change/").text
    assert "10(3)" in post_letters(collector)
    assert desk.finish(termination, 1040).state == "done"


def test_a_termination_whose_letter_is_not_posted_in_time_is_put_off(
    desk, office, termination, collector
):
    office.daily("05-26")
    termination.refresh_from_db()
    # The ten days' notice that was meant, again.
    assert str(termination.effective_date) == str(termination.holder.end_date) == "2026-06-05"
    words = printed(collector)
    assert ("6月5日" in words, "5月25日" in words) == (True, False)


def test_nobody_is_promised_the_place_until_a_terminations_letter_is_posted(
    desk, termination, collector
):
    """Or the termination could not be put off if its letter went late."""
    newcomer = desk.take(supply_point=termination.about.premises.supply_point, date="2026-05-27")
    assert "解約の通知" in refusal(desk.client, "accept_request", newcomer.pk, despite_doubts="on")
    post_letters(collector)
    assert desk.accept(newcomer).state == "accepted"


def test_a_letter_that_is_posted_after_the_day_ends_nothing(desk, termination, collector, today):
    today("05-27")
    post_letters(collector)
    assert "5月27日" in refusal(desk.client, "finish_request", termination.pk, index_0=1040)


def test_a_last_reading_by_file_with_no_letter_sent_is_put_before_staff(office, termination):
    office.month("05-25", 1040, "move_out")
    office.daily("05-26")
    termination.refresh_from_db()
    assert termination.state == "accepted"
    with pytest.raises(CommandError):
        office.command("audit", "--on", "2026-05-26")
    assert [row["check"] for row in office.printed] == ["not_told"]


def test_ties_to_anti_social_forces_end_the_contract_with_no_waiting(desk, office):
    contract = office.contract(plan="cde-pallet-a")
    request = desk.accept(desk.enter("exclusion", contract, date="2026-05-15", note="見本"))
    assert desk.finish(request, 1030).state == "done"


def test_a_fitter_is_warned_off_while_the_letter_is_unposted(termination, today):
    today("05-25")
    fitter = signed_in("fitter@example.com", FIELD)
    termination.visits.update(worker=fitter.user)
    assert "先に送信または郵送" in fitter.get(f"/visits/{termination.visits.get().pk}/").text


def test_a_withdrawn_termination_is_not_posted_after_its_mail_was_given_up(desk, office):
    contract = office.contract(email="a@example.com")
    request = desk.accept(desk.enter("termination", contract, date="2026-05-25", note="見本"))
    Message.objects.update(next_attempt_at=None)
    desk.step("withdraw_request", request)
    assert not to_print().exists()


def test_a_contract_that_never_began_leaves_no_mail_behind(desk, collector):
    account = {"bank": "0001", "branch": "001", "account_type": "1", "number": "1", "holder": "ア"}
    request = desk.start(desk.take(payment="debit", **account))
    do(collector, "activate_method", request.contract.methods.get().pk)
    desk.step("withdraw_request", request)
    assert not any("口座振替" in body for body in mailed())
    assert not Message.objects.filter(sent_at=None).exists()


def test_a_registration_code_is_not_posted_to_a_flat_before_its_applicant_has_moved_in(
    desk, office
):
    desk.start(desk.take(**NO_MAIL | ELSEWHERE))
    assert [row["address"] for row in office.command("issue_codes")] == [ELSEWHERE["mail_address"]]
