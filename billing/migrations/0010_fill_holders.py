"""Fills the new columns from the history tables. No amount changes."""

from django.db import migrations
from django.db.models import F

from billing.rating.allocation import deadlines
from contracts.migrations._holders import stamp, stamp_by_history, unaudited
from contracts.terms.files import parse_edition


def day(moment):
    return f"({moment} AT TIME ZONE 'Asia/Tokyo')::date"


HOLDERS = [
    *(
        statement
        for name in ("bill", "notice", "pause", "refund", "enquiry", "selfreading")
        for statement in stamp(f"billing_{name}")
    ),
    *stamp("billing_payment", "t.created_at <= p.moment OR t.date < h.until_date"),
    *(
        statement
        for name in ("method", "case", "deposit")
        for statement in stamp_by_history(f"billing_{name}")
    ),
]

DAYS = [
    *unaudited(
        "billing_method",
        f"""UPDATE billing_method m SET ended_date = (
            SELECT {day("max(pgh_created_at)")} FROM billing_methodevent
            WHERE pgh_obj_id = m.id AND status = 'active'
        ) WHERE status = 'ended'""",
    ),
    *unaudited(
        "billing_batch",
        f"UPDATE billing_batch SET written_date = least({day('created_at')}, date - 1)",
    ),
    f"""UPDATE billing_cardcharge g SET confirmed_date = {day("p.created_at")}
    FROM billing_payment p WHERE p.source = 'card' AND p.reference = g.intent_id""",
    *unaudited(
        "billing_refund",
        f"""UPDATE billing_refund r SET sent_date = CASE way
            WHEN 'cash' THEN date
            WHEN 'bank' THEN (SELECT written_date FROM billing_batch WHERE id = r.batch_id)
            WHEN 'card' THEN (
                SELECT {day("max(pgh_created_at)")} FROM billing_refundevent
                WHERE pgh_obj_id = r.id AND r.status = 'paid'
            ) END,
        method_id = CASE way
            WHEN 'card' THEN (
                SELECT max(method_id) FROM billing_cardcharge
                WHERE intent_id = r.details ->> 'intent'
            ) ELSE (
                SELECT max(id) FROM billing_method WHERE contract_id = r.contract_id
                AND details = r.details AND coalesce(ended_date >= r.date, status = 'active')
            ) END""",
    ),
]


def take_printed_dates(apps, schema_editor):
    """A raised bill was open in two parts, one with the dates of the bill that it replaced."""
    items = apps.get_model("billing", "OpenItem").objects
    stale = items.exclude(bill=None).exclude(obligation_date=F("bill__obligation_date"))
    for bill in {item.bill for item in stale.select_related("bill__basis__terms")}:
        parts = items.filter(contract=bill.contract_id, bill=bill)
        amount = sum(part.amount for part in parts)
        terms = parse_edition(bill.basis.terms.source, bill.basis.terms.name)
        dates = deadlines(bill.obligation_date, bill.due_date, bill.early_date, terms)
        names = "obligation_date", "due_date", "free_date", "ground_date"
        parts.delete()
        items.create(
            contract_id=bill.contract_id,
            bill=bill,
            amount=amount,
            **dict(zip(names, dates, strict=True)),
        )


class Migration(migrations.Migration):
    dependencies = [("billing", "0009_holders"), ("contracts", "0005_fill_holders")]
    operations = [migrations.RunSQL([*HOLDERS, *DAYS]), migrations.RunPython(take_printed_dates)]
