"""Where events meet: a name change with a correction after it, and one transfer for two homes."""

from datetime import date

from billing.books.money.payments import Payment
from billing.metering.mending import replace_reading
from billing.payments import recording
from billing.runs.billing import bill_contracts
from contracts.models.requests import Channel, Kind, Request
from core.reasons import Why
from portal.demo.households import contract_at
from portal.workflows.requests.deciding import accept
from portal.workflows.requests.submitting import submit

# Households, by their place in the sample data.
PASSED_ON, PAYS_FOR_TWO, PAID_FOR = 43, 38, 50


def fill(today: date) -> None:
    _pass_on(today)
    _split(today)


def _pass_on(today: date) -> None:
    contract, why = contract_at(PASSED_ON), Why("指示数の読み誤り（サンプル）")
    heir = {"name": "サンプル 910", "kana": "サンプル 910", "email": "sample910@example.com"}
    request = Request(kind=Kind.NAME_CHANGE, channel=Channel.OFFICE, contract=contract, **heir)
    accept(submit(request, today, Why("サンプル")), today, Why("サンプル"))
    wrong = contract.readings.latest("date")
    right = {"kind": wrong.kind, "value": ((wrong.value or 0) + 2) % 10_000}
    bill_contracts(replace_reading(wrong, wrong.date, [right], why), on=today)


def _split(today: date) -> None:
    payer, other = contract_at(PAYS_FOR_TWO), contract_at(PAID_FOR)
    transfer = recording.payment_for(payer, Payment.Source.TRANSFER, today, 5000, payer="ｻﾝﾌﾟﾙ 038")
    recording.record([transfer], today)
    recording.split(transfer, 2000, other, today)
