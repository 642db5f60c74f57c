"""What waits for a person before it is believed, and what is put right for one house alone."""

from datetime import date
from decimal import Decimal

from billing.books.money.payments import Payment
from billing.metering.faults import record_meter_error
from billing.metering.mending import replace_reading
from billing.payments import recording
from billing.runs.billing import bill_contracts
from billing.runs.holds import StrayGas
from billing.runs.stray_gas import report_stray_gas
from billing.usage.facts import Stray
from contracts.areas import Area
from core.calendar import DAY
from core.reasons import Why
from portal.demo.households import contract_at
from portal.demo.mishaps import EXCHANGED
from safety.incidents import outages

# Households, by their place in the sample data.
PAYS_AHEAD, ONE_HOUSE, WAS_VACANT, OVERREAD = 26, 27, 47, 33


def fill(today: date) -> None:
    ahead = recording.payment_for(
        contract_at(PAYS_AHEAD), Payment.Source.TRANSFER, today + 20 * DAY, 5000, payer="ｻﾝﾌﾟﾙ 026"
    )
    recording.record([ahead], today)

    slow = contract_at(EXCHANGED)
    record_meter_error(slow, slow.first_meter, Decimal(-10), None, None, Why("器差（サンプル）"))

    house = contract_at(ONE_HOUSE)
    area = Area(house.customer.retailer_id, (), (), (house.premises_id,))
    why = Why("引込管の修理（サンプル）")
    outages.announce(area, today + 5 * DAY, "9:00～12:00", today, why, begun=False)

    vacant = contract_at(WAS_VACANT)
    stray = Stray(vacant.start_date - 40 * DAY, vacant.start_date, 6)
    report_stray_gas(vacant.premises_id, StrayGas.During.VACANCY, stray)

    _lower_a_bill(today)


def _lower_a_bill(today: date) -> None:
    """Its corrected bill comes with a return invoice."""
    wrong = contract_at(OVERREAD).readings.latest("date")
    right = {"kind": wrong.kind, "value": ((wrong.value or 0) - 2) % 10_000}
    why = Why("指示数の読み誤り（サンプル）")
    bill_contracts(replace_reading(wrong, wrong.date, [right], why), on=today)
