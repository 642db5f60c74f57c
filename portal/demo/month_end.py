"""A correction and a call-back that wait, cash in the till, and one retailer's closed month."""

from datetime import date

from django.urls import reverse

from billing.books.money.payments import Payment
from billing.payments import recording
from billing.reports.month_end.models import Closing
from contracts.models import Contract
from core.months import add_months, month_of
from portal.demo.households import contract_at, supply_point
from portal.demo.office import CLERK
from portal.logins.models import User
from portal.oversight.repairs import Repair
from portal.workflows.closing import close_next

# Households, by their place in the sample data. The first two are read on the same days.
CROSSED, CROSSED_WITH, MISREAD, PAYS_CASH = 12, 48, 21, 16


def fill(today: date) -> None:
    clerk, crossed = User.objects.get(email=CLERK), contract_at(CROSSED)
    _gather_a_correction(crossed, clerk)
    crossed.notes.create(
        text="隣室とメーターが入れ違っているとのお申し出。訂正後に折り返す（サンプル）",
        call_back_date=today,
        owner=clerk,
        created_by=clerk,
    )
    cash = recording.payment_for(contract_at(PAYS_CASH), Payment.Source.CASH, today, 3000)
    recording.record([cash], today)
    last_month = add_months(month_of(today), -1)
    Closing.objects.create(retailer=crossed.customer.retailer, month=last_month, created_by=clerk)
    close_next(today)


def _gather_a_correction(crossed: Contract, clerk: User) -> None:
    repair = Repair.objects.create(
        reason="メーターの取り違えと誤検針（サンプル）", created_by=clerk
    )
    repair.steps.create(
        path=reverse("staff:uncross", args=[crossed.pk]),
        entries={"other": supply_point(CROSSED_WITH), "since": ""},
    )
    wrong = contract_at(MISREAD).readings.latest("date")
    right = {"date": str(wrong.date), "kind": wrong.kind, "value": str((wrong.value or 0) - 3)}
    repair.steps.create(path=reverse("staff:correct_reading", args=[wrong.pk]), entries=right)
