"""Enquiries, an approval and a trial waiting at the desk, and records from an earlier system."""

from datetime import date

from django.conf import settings
from django.contrib.auth.models import Group
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from billing.adoption.balances import BalanceImporter
from billing.adoption.usage import UsageImporter
from billing.advice.enquiries import answer, enquire
from billing.advice.models import WhatIf
from billing.books.history import billed_periods
from billing.receivables.clearance.second_person import Matter
from core.calendar import DAY
from core.months import add_months, month_of
from core.tables.importing import import_records
from portal.demo.households import contract_at, supply_point
from portal.logins.models import User
from portal.logins.roles import BILLING, COLLECTIONS, RECEPTION
from portal.oversight.models import Approval
from portal.staff.base.approvals import as_stored

CLERK = "clerk@example.com"
# The same roles, for one retailer.
LOCAL_CLERK = "local@example.com"
# Households, by their place in the sample data.
ASKS, IN_CREDIT, OWES = 1, 44, 23
_M3_BY_MONTH = 46, 44, 39, 31, 24, 18, 15, 13, 15, 21, 30, 39


def fill(today: date) -> None:
    clerk = User.objects.create_user(CLERK, is_staff=True)
    clerk.groups.set(Group.objects.filter(name__in=(RECEPTION, BILLING, COLLECTIONS)))
    local = User.objects.create_user(LOCAL_CLERK, is_staff=True, all_retailers=False)
    local.groups.set(clerk.groups.all())
    local.retailers.add(contract_at(ASKS).customer.retailer)
    _bring_in(today)

    last, before = billed_periods(contract_at(ASKS))[:2]
    asked = enquire(before, "先月より高いのはなぜですか（サンプル）")
    answer(asked, "ご使用量が増えたためです（サンプル）。", today, clerk.pk)
    enquire(last, "支払期限を教えてください（サンプル）")

    debtor, reason = contract_at(OWES), "少額のため（サンプル）"
    retailer_id = debtor.customer.retailer_id
    with translation.override(settings.LANGUAGE_CODE):
        Approval.objects.create(
            path=reverse("staff:write_off", args=[debtor.pk]),
            data={"amount": "100", "reason": reason},
            title=_("Write off"),
            permission="billing.change_payment",
            matters=as_stored([Matter("Write off", 100, debtor.holder.pk, retailer_id)]),
            retailer_ids=[retailer_id],
            subject=str(debtor),
            summary=[(_("Amount (yen)"), "100"), (_("Reason"), reason)],
            asked_by=clerk,
        )
    WhatIf.objects.create(
        name="LNGが1トン9万円なら（サンプル）",
        first_month=add_months(month_of(today), -12),
        fuel_prices={"lng": "90000"},
        created_by=clerk,
    )


def _bring_in(today: date) -> None:
    start = contract_at(ASKS).start_date
    periods = [(add_months(start, -n - 1), add_months(start, -n) - DAY) for n in range(12)]
    past = [
        {"start": first, "end": last, "usage": _M3_BY_MONTH[last.month - 1]}
        for first, last in periods
    ]
    import_records([row | {"supply_point": supply_point(ASKS)} for row in past], UsageImporter())
    credit = {"kind": "credit", "date": today - DAY, "amount": 1200}
    import_records([credit | {"supply_point": supply_point(IN_CREDIT)}], BalanceImporter())
