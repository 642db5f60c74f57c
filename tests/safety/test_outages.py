"""静岡's contracts use 30 m³ from 04-11 to 05-12, which is 7,639 yen with no interruption."""

import pytest
from django.urls import reverse

from billing.documents.letters import paragraphs
from billing.facts.readings import Interruption
from billing.notices.giving import to_print
from billing.notices.models import Notice
from contracts.editions import stored_catalogue
from safety.incidents.models import Outage
from tests.office import point
from tests.safety.conftest import pass_on, titles
from tests.staff import do, refusal


@pytest.fixture
def street(office, clerk, officer, today):
    today("04-18")
    return [office.contract(n) for n in (1, 2, 3)]


def at(street, *numbers):
    points = "\n".join(map(point, numbers))
    return {"retailer": street[0].customer.retailer_id, "supply_points": points}


def days(stopped, restored=""):
    return {"stopped_date": f"2026-{stopped}", "restored_date": restored and f"2026-{restored}"}


def charges(office, today):
    today("05-15")
    for n in 1, 2, 3:
        office.read("05-12", 1030, n=n)
    office.bill("05-12")
    return [office.bills("charge", n=n)[0][0] for n in (1, 2, 3)]


def test_one_house_is_prorated_and_its_neighbours_are_not(office, clerk, street, today):
    today("05-01")
    do(clerk, "interruption", **at(street, 1), **days("04-20", "04-30"))
    # 1,430 × 20 ÷ 30 + 206.98 × 30
    assert charges(office, today) == [7162, 7639, 7639]


def test_a_set_that_is_changed_or_withdrawn_corrects_its_bills(office, clerk, street, today):
    charges(office, today)

    def now():
        return [office.bills("charge", n=n)[0][0] for n in (1, 2, 3)]

    do(clerk, "interruption", **at(street, 1, 2), **days("04-20", "04-30"))
    pk = Interruption.objects.get().pk
    assert now() == [7162, 7162, 7639]
    assert point(2) in clerk.get(reverse("staff:change_interruption", args=[pk])).text
    do(clerk, "change_interruption", pk, **at(street, 2, 3), **days("04-20", "04-30"))
    assert now() == [7639, 7162, 7162]
    do(clerk, "withdraw_interruption", pk)
    assert (now(), office.books_are_true()) == ([7639] * 3, True)


def test_a_supply_point_that_is_unknown_or_anothers_is_refused_by_number(office, clerk, street):
    office.contract(4, plan="tobu-akita")
    for n in 4, 5:
        assert point(n) in refusal(clerk, "interruption", **at(street, 1, n), **days("04-20"))
    assert "1年以上先" in refusal(clerk, "interruption", **at(street, 1), stopped_date="2062-04-20")
    assert not Interruption.objects.exists()


def test_a_coming_interruption_is_told_by_post_and_to_nobody_else(
    office, clerk, officer, street, client
):
    do(clerk, "interruption", reason="内管の修理", **at(street, 1), **days("04-20", "04-30"))
    notice = to_print().get()
    said = " ".join(paragraphs(notice, stored_catalogue()))
    assert (notice.contract, "2026年4月20日" in said, said.endswith("30")) == (
        street[0],
        True,
        True,
    )
    assert "内管の修理" in office.customer(street[0]).get("/emergency/").text
    assert "内管の修理" not in office.customer(street[1]).get("/emergency/").text
    assert "内管の修理" not in client.get("/emergency/").text
    assert client.get(reverse("api:outages")).json() == []
    page = officer.get(reverse("admin:safety_outage_change", args=[Outage.objects.get().pk]))
    assert street[0].premises.address in page.text


def test_changing_or_withdrawing_an_interruption_carries_its_outage_along(clerk, officer, street):
    do(officer, "announce_outage", day="2026-04-18", begun="on", **at(street, 1, 2))
    pk = Interruption.objects.get().pk
    do(clerk, "change_interruption", pk, **at(street, 2, 3), **days("04-18"))
    taken_back = "ガスの供給についてのお知らせを取り消します"
    (off,) = titles(street[1])
    assert [titles(street[0]), titles(street[2])] == [[taken_back], [off]]
    do(clerk, "withdraw_interruption", pk)
    assert (Outage.objects.get().state, titles(street[1])) == ("cancelled", [taken_back])


def test_calling_off_a_coming_interruption_leaves_no_proration(
    office, clerk, officer, street, today
):
    do(clerk, "interruption", **at(street, 1), **days("04-20", "04-30"))
    do(officer, "call_off_outage", Outage.objects.get().pk)
    assert charges(office, today) == [7639] * 3


def test_the_real_days_override_those_that_were_entered_ahead(
    office, clerk, officer, street, today
):
    do(clerk, "interruption", **at(street, 1), **days("04-19", "04-21"))
    today("04-30")
    outage = Outage.objects.get()
    assert str(outage) in officer.get(reverse("admin:safety_outage_changelist") + "?due=1").text
    do(officer, "begin_outage", outage.pk, day="2026-04-20")
    do(officer, "restore_supply", outage.pk, day="2026-04-30")
    assert charges(office, today)[0] == 7162


def test_whoever_comes_after_the_announcement_is_told_too(office, clerk, officer, street):
    area = {"retailer": street[0].customer.retailer_id, "postcodes": "420"}
    do(officer, "announce_outage", day="2026-04-25", **area)
    assert "すでに" in refusal(officer, "announce_outage", day="2026-04-25", **area)
    newcomer = office.contract(4, start_date="2026-04-19")
    heir = pass_on(clerk, street[0])
    office.daily("04-19", "04-20")
    told = [each.notices.filter(kind="outage") for each in (newcomer, street[1])]
    told.append(street[0].notices.filter(kind="outage", holder=heir))
    assert [each.count() for each in told] == [1, 1, 1]


def test_a_house_that_is_still_off_is_not_told_that_gas_is_back(officer, street):
    for numbers in (1,), (1, 2):
        do(officer, "announce_outage", day="2026-04-18", begun="on", **at(street, *numbers))
    do(officer, "restore_supply", Outage.objects.latest("pk").pk, day="2026-04-18")
    assert [sum("再開" in title for title in titles(each)) for each in street] == [0, 1, 0]


@pytest.mark.parametrize(("kind", "word"), [("limit", "制限"), ("quality", "熱量")])
def test_a_limit_or_poor_gas_is_told_and_prorates_nothing(
    office, officer, street, today, kind, word
):
    do(officer, "announce_outage", day="2026-04-18", begun="on", kind=kind, **at(street, 1))
    today("04-30")
    do(officer, "restore_supply", Outage.objects.get().pk, day="2026-04-30")
    assert word in titles(street[0])[0]
    assert charges(office, today) == [7639] * 3


def test_a_house_that_a_reading_shows_as_stopped_is_not_told_that_gas_is_back(
    office, officer, street
):
    office.read("04-17", 1005, "stop")
    do(officer, "announce_outage", day="2026-04-18", begun="on", **at(street, 1, 2))
    do(officer, "restore_supply", Outage.objects.get().pk, day="2026-04-18")
    assert [sum("再開" in title for title in titles(each)) for each in street] == [0, 1, 0]


def test_whoever_has_left_by_an_interruptions_new_day_hears_that_it_is_off(office, clerk, street):
    office.contract(4, end_date="2026-04-25", email="a@example.com")
    do(clerk, "interruption", **at(street, 4) | days("04-20", "04-22"))
    later = at(street, 4) | days("04-28", "04-30")
    do(clerk, "change_interruption", Interruption.objects.get().pk, **later)
    assert "取り" in Notice.objects.filter(withdrawn=False).latest("pk").title
