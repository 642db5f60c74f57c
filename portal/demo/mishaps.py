"""What goes wrong in a real month, so that the demo has work waiting."""

from datetime import date

from billing.facts.readings import Interruption
from billing.metering.interruptions import record_interruption
from billing.metering.rounds import self_readings
from billing.metering.rounds.sheets import dials_of
from core.calendar import DAY
from core.reasons import Why
from portal.demo.households import Household, contract_at, supply_point

# Households, by their place in the sample data.
TOO_HIGH, FALLING, MOVED_OUT = 37, 74, 111
AWAY, SENT_OWN_READING, WAS_AWAY, EXCHANGED, CUT_OFF = 2, 8, 4, 6, 3

Record = dict[str, object]


def readings(households: dict[int, Household]) -> list[Record]:
    latest_round = max(day for each in households.values() for day in each.readings)
    records = []
    for place, each in households.items():
        own: list[Record] = [{"date": day, "value": value} for day, value in each.readings.items()]
        # The latest round is still being read.
        if place % 5 == 0 and latest_round in each.readings:
            own.pop()
        elif len(own) > 6:
            _spoil(place, own, list(each.readings.items()))
        records += [record | {"supply_point": supply_point(place)} for record in own]
    return records


def _spoil(place: int, own: list[Record], true: list[tuple[date, int]]) -> None:
    if place == TOO_HIGH:
        own[-1]["value"] = true[-1][1] + 900
    elif place == FALLING:
        own[-1]["value"] = true[-2][1] - 90
    elif place == MOVED_OUT:
        own[-1]["kind"] = "move_out"
    elif place in (AWAY, SENT_OWN_READING):
        own.pop()
        own[-1] |= {"kind": "absent", "value": None}
    elif place == WAS_AWAY:
        own[-5] |= {"kind": "absent", "value": None}
    elif place == EXCHANGED:
        day, taken_out = true[-4][0], true[-4][1] + 9
        for record, (_day, value) in zip(own[-3:], true[-3:], strict=True):
            record["value"] = (value - taken_out) % 10_000
        new = {"kind": "installed", "value": 0, "meter": f"N{place:07}", "meter_digits": 4}
        exchange: list[Record] = [{"kind": "removed", "value": taken_out}, new]
        own += [record | {"date": day + 10 * DAY} for record in exchange]


def after_billing(today: date) -> None:
    contract = contract_at(SENT_OWN_READING)
    if self_readings.can_send(contract, today):
        dials = dials_of([contract], today)[contract.pk]
        self_readings.send(contract, {serial: index + 61 for serial, index in dials}, today)

    contract = contract_at(CUT_OFF)
    outage = Interruption(
        retailer=contract.customer.retailer,
        description="導管工事による供給中止（サンプル）",
        stopped_date=today - 70 * DAY,
        restored_date=today - 66 * DAY,
        district_ids=[contract.district_id],
    )
    record_interruption(outage, Why(outage.description))
