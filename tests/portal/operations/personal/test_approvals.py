"""An approval loses the leaver's details, and only theirs."""

import pytest
from django.urls import reverse

from portal.oversight.models import Approval
from portal.staff.base.admins import admin_url
from tests.office import point
from tests.portal.operations.personal.searching import tables_that_know
from tests.portal.operations.personal.test_anonymising import (
    ACCOUNT,
    ACCOUNT_NAME,
    BANK,
    LEAVER,
    PLANTED,
    STAYER,
    anonymised,
    gone,
)
from tests.staff import colleague_of, do, upload


@pytest.mark.parametrize(
    ("order", "stayers_name"), [((1, 2), ACCOUNT_NAME), ((2, 1), STAYER["kana"])]
)
def test_a_shared_one_loses_only_their_line(office, boss, years_later, order, stayers_name):
    """A parent may have paid for both."""
    office.contract(1, **LEAVER)
    office.contract(2, **STAYER)
    accounts = {
        1: {"account_number": ACCOUNT, "holder": ACCOUNT_NAME},
        2: {"account_number": "1122334", "holder": stayers_name},
    }
    upload(boss, "mandates", [BANK | accounts[n] | {"supply_point": point(n)} for n in order])
    approval = Approval.objects.get()
    do(colleague_of(boss), "approve", approval.pk)
    office.month("05-12", 1030, "move_out")
    office.pay("05-15", office.balance())
    years_later()
    assert len(anonymised(office)) == 1
    before = dict(zip(order, approval.matters, strict=True))
    after = dict(zip(order, Approval.objects.get().matters, strict=True))
    assert after == {1: before[1] | {"account": None}, 2: before[2]}
    assert tables_that_know(*PLANTED) == set()
    assert "1122334" in boss.get(admin_url(approval)).text


def test_one_that_names_no_holder_goes_with_its_record(office, desk, boss, years_later):
    leavers, stayers = gone(office), office.contract(2, **STAYER)
    application = desk.take(**LEAVER)
    desk.step("refuse_request", application)
    type(application).objects.update(customer=leavers.customer)
    nobodys = [{"what": "Write off", "amount": 1, "holder_id": None, "account": None, "note": ""}]

    def ask(task, record, matters):
        return Approval.objects.create(
            path=reverse(f"staff:{task}", args=[record.pk]),
            subject=str(record),
            data={"reason": "入院中"},
            summary=[["理由", "入院中"]],
            matters=matters,
            asked_by=desk.client.user,
        )

    theirs = [ask("write_off", leavers, matters) for matters in (None, [], nobodys)]
    theirs.append(ask("refuse_request", application, nobodys))
    kept = ask("write_off", stayers, nobodys)
    years_later()
    assert len(anonymised(office)) == 1
    assert list(Approval.objects.exclude(data={}, summary=[], subject="")) == [kept]
    for url in admin_url(theirs[2]), reverse("staff:decline", args=[theirs[2].pk]):
        assert boss.get(url).status_code == 200
