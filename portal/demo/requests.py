"""A request waiting of every kind."""

from datetime import date
from typing import Any

from contracts.models import Retailer
from contracts.models.requests import Channel, Kind, Request
from contracts.terms.events import Opens
from core.calendar import DAY
from core.reasons import Why
from portal.demo.households import contract_at
from portal.workflows.requests.deciding import accept
from portal.workflows.requests.submitting import submit

_WHY = Why("サンプル")
# Households, by their place in the sample data.
LEAVING, HANDING_OVER, TWO_SITES, SECOND_SITE = 19, 25, 17, 29
ON_PLAN_A, ON_PLAN_B, ANOTHER_ON_B = 5, 30, 18


def _person(number: int) -> dict[str, Any]:
    name = f"サンプル {number}"
    return {"name": name, "kana": name, "email": f"sample{number}@example.com", "phone": ""}


def fill(today: date) -> None:
    Retailer.objects.update(
        hours="平日 9:00〜17:00", licence_number="A0000", paper_fee=220, reading_fee=1100
    )
    second = contract_at(SECOND_SITE)
    second.customer = contract_at(TWO_SITES).customer
    second.save()

    def ask(kind: Kind, place: int, **values: Any) -> Request:
        request = Request(kind=kind, channel=Channel.OFFICE, contract=contract_at(place), **values)
        return submit(request, today, _WHY)

    accept(ask(Kind.MOVE_OUT, HANDING_OVER, date=today + 3 * DAY), today, _WHY)
    ask(Kind.MOVE_OUT, LEAVING, date=today + 10 * DAY)
    ask(Kind.NAME_CHANGE, 14, **_person(901))
    ask(Kind.PLAN_CHANGE, ON_PLAN_A, plan="cde-pallet-b", conditions=["floor-heating"])
    ask(Kind.LAPSE, ON_PLAN_B, date=today - 75 * DAY, conditions=["floor-heating"])
    ask(Kind.CHECK_REFUSED, ANOTHER_ON_B)
    ask(Kind.ONE_STATEMENT, TWO_SITES)
    ask(Kind.DEPARTURE, 15, date=today)
    ask(Kind.SWITCH_OUT, 16)
    ask(Kind.TERMINATION, 21, date=today + 30 * DAY, note="導管の廃止のため（サンプル）")
    ask(Kind.EXCLUSION, 35, date=today, note="表明に反したため（サンプル）")
    _apply(today)


def _apply(today: date) -> None:
    contract = contract_at(HANDING_OVER)
    premises = contract.premises
    starts = [
        (Opens.MOVE_IN, today + 3 * DAY, premises.postcode, premises.address, Channel.OFFICE),
        (Opens.SWITCH_IN, None, "4200853", "静岡県静岡市葵区追手町0-1", Channel.DOOR_SALE),
        (
            Opens.SWITCH_IN_AGREED,
            today + 9 * DAY,
            "4200853",
            "静岡県静岡市葵区追手町0-2",
            Channel.OFFICE,
        ),
        (Opens.NO_CONTRACT, today - 4 * DAY, "4211212", "静岡県静岡市葵区千代0-3", Channel.OFFICE),
    ]
    for number, (opens, day, postcode, address, channel) in enumerate(starts, 902):
        request = Request(
            kind=Kind.START,
            channel=channel,
            retailer=contract.customer.retailer,
            plan=contract.plan,
            opens=opens.value,
            date=day,
            postcode=postcode,
            address=address,
            payment="slip",
            monthly_usage=25,
            electronic_documents=True,
            **_person(number),
        )
        if opens is Opens.SWITCH_IN_AGREED:  # Their letters and documents wait in the print batch.
            request.email, request.electronic_documents = "", False
        submit(request, today, _WHY)
