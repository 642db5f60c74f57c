"""Keeps the staff's list of findings in step with the audit."""

from datetime import date

from django.db import transaction

from billing.reports.audit.asking import look, not_accepted
from billing.reports.audit.evidence import Found
from billing.reports.audit.models import AuditFinding, WorkedDay
from contracts.models import Contract
from core.db import among, fetch, lock, session_lock
from core.problems import Problem, gettext_noop

_LIST = "audit findings"
_BATCH = 1000


def run_audit(on: date) -> list[Found]:
    """Returns the findings that nobody has accepted."""
    # One at a time, so that an older snapshot is never stored over a newer one.
    with session_lock("audit"):
        return _store(look(on), on)


def begin_day(on: date) -> WorkedDay:
    """Unsaved. It notes what the day's work is about to see."""
    ((now, entry_id),) = fetch("SELECT clock_timestamp(), coalesce(max(id), 0) FROM billing_entry")
    return WorkedDay(business_date=on, began_at=now, last_entry_id=entry_id)


@transaction.atomic
def _store(found: list[Found], on: date) -> list[Found]:
    lock(_LIST)
    waiting = not_accepted(found)
    present, new = {each.key for each in found}, {each.key: each for each in waiting}
    gone, changed = [], []
    for stored in AuditFinding.objects.filter(closed_date=None).iterator(_BATCH):
        # An accepted one that has grown is kept as it was accepted, and a new one is opened.
        if stored.key not in present or (stored.key in new) != stored.is_waiting:
            gone.append(stored.pk)
        elif now := new.pop(stored.key, None):
            facts = now.size, now.evidence.template, now.evidence.values
            if (stored.size, stored.template, stored.evidence) != facts:
                stored.size, stored.template, stored.evidence = facts
                changed.append(stored)
    AuditFinding.objects.filter(pk__in=among(gone)).update(closed_date=on)
    AuditFinding.objects.bulk_update(changed, ["size", "template", "evidence"], _BATCH)
    # An application may have been withdrawn since the snapshot, and its contract deleted.
    named = Contract.objects.filter(pk__in=among(f.contract_id or 0 for f in new.values()))
    existing = {None, *named.values_list("pk", flat=True)}
    rows = (_opened(each, on) for each in new.values() if each.contract_id in existing)
    AuditFinding.objects.bulk_create(rows, _BATCH)
    return waiting


def _opened(found: Found, on: date) -> AuditFinding:
    return AuditFinding(
        contract_id=found.contract_id,
        kind=found.check.value,
        key=found.key,
        subject=found.subject,
        size=found.size,
        template=found.evidence.template,
        evidence=found.evidence.values,
        opened_date=on,
    )


@transaction.atomic
def accept(finding: AuditFinding, on: date, reason: str, user_id: int) -> None:
    """It stays off the list for as long as it is this wrong, and no larger."""
    lock(_LIST)
    unchanged = AuditFinding.objects.waiting().filter(pk=finding.pk, size=finding.size)
    if not unchanged.update(accepted_date=on, accepted_by=user_id, reason=reason):
        raise Problem(gettext_noop("This has already been decided."))
