"""The PDF that serves as reading slip and qualified invoice (適格請求書)."""

from typing import Any

from django.conf import settings
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from billing.books.bills import Bill, BillQuerySet
from billing.books.corrections import supply_point_on
from billing.books.history import shown
from billing.books.returns.words import page_of
from billing.books.tax_totals import tax_totals
from billing.documents.settled import settled_notes
from billing.documents.statement import Statement
from billing.notices.paper import issuer_lines, letterhead, sample_warning
from billing.payments.ways_in_words import how_to_pay
from billing.receivables.ways_to_pay import Way, unsettled
from core import wording
from core.pdf import render_pdf


def invoice_pdf(
    bill: Bill,
    slip: dict[str, Any] | None = None,
    post_to: tuple[str, str] | None = None,
    warning: str = "",
) -> bytes:
    content: dict[str, Any] = _content(Statement(bill)) | {"slip": slip}
    content["warnings"] += [warning] * bool(warning)
    if slip or post_to:
        content["warnings"] += settled_notes([bill]).values()
    if slip is None:
        content["notes"] += _how_to_pay(bill)
    if post_to and post_to[1] != bill.address:
        content["address"] = f"{wording.postcode(post_to[0])} {post_to[1]}"
        content["facts"].append((_("Place of use"), bill.address))
    return render_pdf(settings.ASSETS / "templates/pdf/invoice.typ", content)


def _how_to_pay(bill: Bill) -> list[str]:
    """For an unpaid bill that has no slip, and that we will not collect ourselves."""
    owed = unsettled([bill.contract_id], timezone.localdate()) if bill.holder.is_present else []
    if any(each.owed.bill_id == bill.pk and each.way is Way.SLIP for each in owed):
        return how_to_pay(bill.contract.customer.retailer)
    return []


def year_of_bills_pdf(bills: BillQuerySet, year: int) -> bytes:
    """The standing ones whose periods end in that year."""
    found = shown(bills.standing().filter(end_date__year=year)).order_by("end_date", "pk")
    pages = [_content(Statement(bill)) | {"slip": None} for bill in found]
    content = {"title": _("Bills"), "number": str(year), "bills": pages}
    return render_pdf(settings.ASSETS / "templates/pdf/invoice.typ", content)


def face_of(statement: Statement) -> dict[str, Any]:
    """All that makes it an invoice. The paper bill has this without the working."""
    bill = statement.bill
    return {
        "language": (get_language() or settings.LANGUAGE_CODE)[:2],
        "title": _("Gas usage notice and invoice") if bill.gas else _("Invoice"),
        "subtitle": " / ".join(_subtitles(statement)),
        "warnings": _warnings(statement),
        "recipient": _("To: %(name)s") % {"name": bill.customer_name},
        "address": f"{wording.postcode(bill.postcode)} {bill.address}",
        "issuer": issuer_lines(bill.basis.issuer),
        "headline": _headline(bill),
        "facts": _facts(statement),
        "items_title": _("Breakdown"),
        "items": [(item.label, wording.yen(item.amount)) for item in statement.own_items],
        "sundries_title": _("Other charges and credits"),
        "subtotal": (_("Subtotal"), wording.yen(statement.own_total)) if bill.gas else (),
        "sundries": [(item.label, wording.yen(item.amount)) for item in statement.sundries],
        "totals": _totals(statement),
        "notes": _notes(statement),
        "number": bill.number,
    }


def _content(statement: Statement) -> dict[str, Any]:
    edition = statement.edition
    return face_of(statement) | {
        "brand": letterhead(statement.bill.brand),
        "working_title": _("How this bill was worked out"),
        "terms": _("Under %(title)s, in force from %(date)s.")
        % {"title": edition.title, "date": wording.long_date(edition.effective_date)},
        "working_headings": [_("Step"), _("Calculation"), _("Result"), _("Clause")],
        "working": [
            {
                "title": section.title,
                "lines": [
                    (line.label, line.formula, line.rounding, line.result, line.clause)
                    for line in section.lines
                ],
            }
            for section in statement.working
        ],
        "returns": [page_of(paper) for paper in statement.returns],
    }


def _subtitles(statement: Statement) -> list[str]:
    bill = statement.bill
    return [
        _("Bill for %(month)s") % {"month": wording.year_month(bill.month)},
        *([_("Qualified invoice")] if statement.is_qualified_invoice else []),
        *([_("Corrected bill")] if bill.replaces else []),
    ]


def _warnings(statement: Statement) -> list[str]:
    warnings = []
    if statement.bill.basis.issuer["is_sample"]:
        warnings.append(sample_warning())
    if not statement.bill.stands:
        warnings.append(_("This bill has been cancelled. Please do not pay it."))
    return warnings


def _headline(bill: Bill) -> list[tuple[str, str]]:
    early = bill.gas and bill.early_date
    return [
        (_("Amount billed"), wording.yen(bill.total)),
        *([(_("Usage"), wording.cubic_metres(bill.usage))] if bill.gas else []),
        *([(_("Last day at the early price"), wording.long_date(early))] if early else []),
        (_("Due date"), wording.long_date(bill.due_date)),
    ]


def _facts(statement: Statement) -> list[tuple[str, str]]:
    bill = statement.bill
    facts = [
        (_("Bill number"), bill.number),
        (_("Issued on"), wording.long_date(bill.issue_date)),
        (_("Customer number"), bill.customer_number),
        (_("Supply point number"), supply_point_on(bill)),
        (_("Plan"), bill.basis.plan_name),
    ]
    if not bill.gas:
        dated = (_("Date of the transaction"), wording.long_date(bill.end_date))
        return [*facts, dated] if statement.is_a_sale else facts
    facts += [
        (_("Period"), wording.date_range(bill.start_date, bill.end_date)),
        (_("Days in the period"), wording.days(bill.days)),
        (_("Reading day"), wording.long_date(bill.end_date)),
    ]
    for dial in statement.dials:
        facts += [
            (_("Meter number"), dial.serial),
            (_("Index now"), wording.number(dial.current)),
            (_("Index before"), wording.number(dial.previous)),
        ]
    return facts


def _totals(statement: Statement) -> list[tuple[str, str]]:
    bill = statement.bill
    if not statement.is_a_sale:
        return []
    is_all_gas = bill.gas and not bill.sundries and bill.total - bill.untaxed == bill.charge
    totals = tax_totals(statement.rates, bill.untaxed, is_all_gas=is_all_gas)
    if old := bill.replaces:
        totals += [
            (_("Amount before the correction"), wording.yen(old.total)),
            (_("Tax before the correction"), wording.yen(old.tax)),
            (_("Difference"), wording.yen(bill.total - old.total, signed=True)),
        ]
    return totals


def _notes(statement: Statement) -> list[str]:
    bill, notes = statement.bill, statement.notes
    if old := bill.replaces:
        notes.append(
            _("This replaces bill %(number)s. Reason: %(reason)s")
            % {"number": old.number, "reason": old.reversal.reason}
        )
    if bill.estimated:
        notes.append(_("The meter could not be read. The usage is settled at the next reading."))
    if late := statement.late_payment_note:
        notes.append(late)
    if not statement.is_qualified_invoice:
        notes.append(_("This is not a qualified invoice."))
    return notes
