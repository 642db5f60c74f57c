"""The paper bill: one sheet with its slip, folded in three for a window envelope."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from functools import cache
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from billing.books.bills import Bill
from billing.documents.invoice import face_of
from billing.documents.settled import settled_notes
from billing.documents.slips import slip_page
from billing.documents.statement import Statement
from billing.notices.paper import letterhead
from billing.payments.stores.slips import Slips
from billing.payments.ways_in_words import how_to_pay
from billing.receivables.ways_to_pay import Unsettled, Way
from contracts.models import Brand, Retailer
from core import wording

TEMPLATE = settings.ASSETS / "templates/pdf/sheets.typ"
# In full-width characters, what fits on a line: of a fact, an item's label, a note, the window.
_FACT, _LABEL, _NOTE, _WINDOW = 16, 20, 66, 36
# The rows that the middle panel holds at full size.
_ROWS = 17
_NARROW = re.compile("[0-9 ,.-]")


def sheets_of(bills: Sequence[Bill], on: date) -> dict[str, Any]:
    """The data for `TEMPLATE`. Each retailer's logo is given once."""
    slips, retailers = Slips(bills, on), Retailer.objects.in_bulk(field_name="code")
    brands, ways = Brand.objects.in_bulk(), cache(lambda code: how_to_pay(retailers[code]))
    sheets, settled = [], settled_notes(bills)
    for bill in bills:
        code, is_theirs = bill.basis.issuer["code"], bill.holder.is_present
        sheet: dict[str, Any] = _addressed(bill, on) | {
            "retailer": code,
            "slip": None,
            "payment": [],
        }
        if is_theirs and (slip := slips.of(bill)):
            sheet["slip"] = _slip(slip_page(bill, slip))
        elif is_theirs and (unpaid := slips.unpaid.get(bill.pk)):
            sheet["payment"] = ways(code) if unpaid.way is Way.SLIP else _collected(unpaid)
        if note := settled.get(bill.pk):
            place = "warnings" if sheet["slip"] else "payment"
            sheet[place] = [note, *sheet[place]]
        sheets.append(sheet | {"is_long": _is_long(sheet)})
    used = {sheet["retailer"] for sheet in sheets}
    return {
        "title": _("Bills"),
        "payment_title": _("Paying this bill"),
        "working": _("The working is in your online account, at %(address)s")
        % {"address": settings.SITE_URL},
        "brands": {code: letterhead(brands.get(retailers[code].pk)) for code in used},
        "sheets": sheets,
    }


def _addressed(bill: Bill, on: date) -> dict[str, Any]:
    face, (postcode, address) = face_of(Statement(bill)), bill.holder.post_address(on)
    if address != bill.address:
        face["facts"].append((_("Place of use"), bill.address))
    return face | {"postcode": wording.postcode(postcode), "address": address}


def _slip(page: dict[str, Any]) -> dict[str, Any]:
    """Its bars as one path, since a shape for each took longer than the rest of the sheet."""
    path = "".join(f"M{start} 0h{width}v1h-{width}z" for start, width in page["bars"])
    if path:
        note = _("Stores take it until %(date)s.") % {"date": wording.long_date(page["last_date"])}
        page["notes"] = [note]
    return page | {"bars": path}


def _collected(unpaid: Unsettled) -> list[str]:
    words = {
        Way.DEBIT: _("We will collect this by direct debit. You need not do anything."),
        Way.CARD: _("We will charge this to your card. You need not do anything."),
        Way.ELECTRICITY: _("This is paid together with your electricity."),
        Way.UNDER_WAY: _("We are collecting this in the way that you chose. Please do not pay it."),
    }
    return [words[unpaid.way]]


def _is_long(sheet: dict[str, Any]) -> bool:
    """Whether it might not fit. The template then measures it, which is too slow to do for all."""
    items = [*sheet["items"], *sheet["sundries"], *sheet["totals"]]
    facts = [*sheet["facts"], *(sheet["slip"] or {}).get("facts", ())]
    notes = sum(_width(each) // _NOTE + 1 for each in [*sheet["notes"], *sheet["warnings"]])
    rows = max(len(sheet["facts"]), len(items) + (3 if sheet["sundries"] else 1))
    return (
        rows + notes > _ROWS
        or _any_wider((value for _label, value in facts), _FACT)
        or _any_wider((label for label, _value in items), _LABEL)
        or _any_wider((sheet["address"], sheet["recipient"], *sheet["issuer"]), _WINDOW)
    )


def _any_wider(texts: Iterable[str], most: int) -> bool:
    return any(_width(each) > most for each in texts if len(each) > most or not each.isprintable())


def _width(text: str) -> float:
    """Never less than it is. A digit is under 0.6 of a kanji, but a letter can be as wide."""
    digits = len(_NARROW.findall(text))
    return len(text) - 0.4 * digits + _NOTE * (len(text.splitlines()[1:]))
