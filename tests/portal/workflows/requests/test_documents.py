"""What the documents of ガス事業法14条 and 15条 say."""

import re

import pytest

from billing.facts.announcements import Announcement
from billing.notices.models import Notice
from contracts.editions import store_editions
from contracts.models.requests import Request
from tests.office import point
from tests.pdf import text_of
from tests.portal.staff.test_new_terms import pallet, schedule, shizuoka
from tests.portal.workflows.requests.conftest import PALLET
from tests.staff import do
from tests.terms import altered

RISE = ("126.42", "146.42")
PLACES = {
    "shizuoka-general": {},
    "tobu-akita": {"postcode": "0100951", "address": "秋田県秋田市山王0-1"},
    "miyazaki-last-resort": {"postcode": "8800805", "address": "宮崎県宮崎市橘通東0-1"},
    "cde-pallet-a": PALLET | {"conditions": "managed-building", "no_anti_social_ties": "on"},
}


def apply(desk, plan, **changes):
    request = desk.take(offer=f"{plan}:", **PLACES[plan] | changes)
    return desk.start(request, despite_doubts="on")


def documents(request):
    return [text_of(each.content) for each in request.documents.all()]


def clause_of(words, text):
    """The number that is printed after the sentence with these words."""
    found = re.search(rf"{words}[^（]*?（(?:約款|基本要綱)([^）]*)）", text)
    return found and found[1]


def test_a_contract_that_starts_after_a_rise_is_quoted_the_new_prices_and_told(
    desk, office, admin_client
):
    schedule(admin_client, pallet(RISE))
    request = apply(desk, "cde-pallet-a", date="2026-06-05")
    for text in documents(request):
        assert ("146.42" in text, "126.42" in text) == (True, False)
    office.daily("05-16")
    assert ("terms_change", "05-16", "") in office.notices(9)


def test_a_contract_that_starts_before_a_rise_is_quoted_both_prices(desk, admin_client):
    schedule(admin_client, pallet(RISE))
    for text in documents(apply(desk, "cde-pallet-a", date="2026-05-20")):
        assert text.index("126.42") < text.index("2026年6月1日") < text.index("146.42")


def test_a_first_period_that_ends_under_new_terms_is_quoted_their_prices(desk, admin_client):
    """静岡's new edition prices a period by its last day."""
    schedule(admin_client, shizuoka())
    text = documents(apply(desk, "shizuoka-general", date="2026-05-20"))[-1]
    assert ("216.98" in text, "206.98" in text) == (True, False)


def test_a_rise_that_is_scheduled_after_acceptance_reaches_the_contract(desk, office, admin_client):
    request = apply(desk, "cde-pallet-a", date="2026-06-05")
    schedule(admin_client, pallet(RISE))
    office.daily("05-16")
    assert Notice.objects.filter(contract=request.contract, kind="terms_change").exists()


def test_a_discount_that_coming_terms_drop_cannot_be_applied_for(desk, admin_client):
    schedule(admin_client, pallet(("electricity-set", "power-set")))
    details = PLACES["cde-pallet-a"] | {"conditions": ["managed-building", "electricity"]}
    with pytest.raises(AssertionError, match="electricity-set"):
        desk.take(offer="cde-pallet-a:electricity-set", **details)


# Each statement's words, and its clause in 静岡, 東部, 宮崎 and CD.
CLAUSES = {
    "承諾したとき": ("6(1)", "6(1)", "6(1)", "6(1)"),
    "毎月検針": ("12(1)", "16(1)", "16(1)", "12(1)"),
    "日割": ("18(3)", "22(3)", "22(6)", "18(3)"),
    "約款を変更": ("2", "2", "2", "2"),
    "切り替える場合": ("10(2)", "10(2)", "10(2)", "9(2)"),
    "お支払いがない場合は、2回の予告のうえ、ガスの供給を停止": ("31", "36(1)", "36", None),
    "お支払いがない場合は、2回の予告のうえ、ご契約を解約": (None, None, None, "9(6)"),
    "その理由が解消されない": ("10(4)", "10(4)", "10(4)", "9(5)"),
    "立ち入り": ("39", "44", "44", "43"),
    "内管とガス栓": ("34(1)", "14-1(1)", "14-1(1)", "36(1)"),
    "取り付け工事費": (None, "14-1(10)", "14-1(10)", "36(10)"),
    "工事負担金": (None, "14-2", "14-2", "37"),
    "ガス機器の調査": ("35", "40", "40", "40"),
}


@pytest.mark.parametrize(("column", "plan"), list(enumerate(PLACES)))
def test_each_statement_in_a_contract_document_cites_its_own_clause(desk, column, plan):
    before, after = documents(apply(desk, plan))
    assert {words: clause_of(words, before) for words in CLAUSES} == {
        words: clauses[column] for words, clauses in CLAUSES.items()
    }
    assert point(9) in after


def test_a_file_with_no_keys_for_the_documents_borrows_no_clause(desk):
    source = re.sub(r"\[disclosure\].*?\n\n", "", altered(("206.98", "206.99")), flags=re.DOTALL)
    store_editions({"own": source})
    desk.take()
    (text,) = documents(Request.objects.get())
    assert "約款を変更することがあります" in text
    assert "その際はお知らせします。（約款" not in text


def test_a_rise_that_the_documents_quoted_does_not_wait_for_a_second_notice(
    desk, office, admin_client, today
):
    schedule(admin_client, pallet(RISE))
    today("05-28")
    request = apply(desk, "cde-pallet-a", date="2026-06-05", email="")
    office.daily("05-29")
    today("06-05")
    desk.finish(request, 1000)
    office.month("07-05", 1030, n=9)
    assert office.bills("charge", n=9) == [(6312,)]


@pytest.fixture
def on_plan_a(office):
    contract = office.contract(plan="cde-pallet-a", email="a@example.com")
    office.month("05-10", 1030)
    return contract


def ask_for_b(desk, contract):
    desk.accept(
        desk.enter("plan_change", contract, offer="cde-pallet-b:", conditions="floor-heating")
    )


def test_the_contract_shows_its_new_plan_once_that_has_begun(desk, office, on_plan_a):
    ask_for_b(desk, on_plan_a)
    office.month("06-10", 1060)
    office.daily("06-10", "06-11")
    on_plan_a.refresh_from_db()
    assert on_plan_a.plan == "cde-pallet-b"


def test_a_new_holder_is_quoted_a_change_of_plan_that_was_agreed(desk, on_plan_a):
    ask_for_b(desk, on_plan_a)
    heir = {"name": "見本 後継", "kana": "ミホン", "phone": "054-000-0001"}
    (text,) = documents(desk.accept(desk.enter("name_change", on_plan_a, **heir)))
    assert "料金プランパレットガスA" in text
    assert "料金プランパレットガスB" in text


def test_a_lapse_brings_a_document_with_the_prices_of_the_plan_below(desk, office, admin_client):
    contract = office.contract(plan="cde-pallet-b")
    schedule(admin_client, pallet(RISE))
    lapse = desk.enter("lapse", contract, date="2026-05-01", conditions="floor-heating")
    (text,) = documents(desk.accept(lapse))
    assert ("126.42" in text, "146.42" in text) == (True, True)


def test_a_leaver_is_told_of_a_rise_since_they_may_yet_stay(desk, office, admin_client, on_plan_a):
    desk.accept(desk.enter("move_out", on_plan_a, date="2026-05-30"))
    schedule(admin_client, pallet(RISE))
    office.daily("05-16")
    assert ("terms_change", "05-16", "") in office.notices()


def test_whoever_was_quoted_a_withdrawn_edition_gets_the_prices_that_go_on(
    desk, office, admin_client, mailoutbox
):
    schedule(admin_client, pallet(("126.42", "106.42")))
    apply(desk, "cde-pallet-a", date="2026-06-05")
    do(admin_client, "withdraw_edition", Announcement.objects.get().pk)
    office.daily("05-16")
    assert "126.42" in mailoutbox[-1].body
