"""The estimate and the invoice for works, and word of each step."""

from datetime import date

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from billing.collections.models import Notice
from billing.collections.notices import give_notices, worded
from billing.letters import queue_letter
from billing.paper import issuer_lines, letters_pdf, sample_warning
from billing.prices.stored import plain
from core import wording
from safety.works.models import Job


def figures(job: Job) -> list[tuple[str, str]]:
    """The lines and their totals, for page and PDF alike."""
    rate = {"percent": plain(job.tax_percent)}
    rows = [
        (f"{line}（{line.clause}）" if line.clause else str(line), line.amount)
        for line in job.lines.all()
    ]
    rows += [
        (_("Taxed at %(percent)s%%, before tax") % rate, job.before_tax),
        (_("Consumption tax at %(percent)s%%") % rate, job.tax),
        (_("Total"), job.total),
    ]
    if job.paid:
        rows += [(_("Paid"), job.paid), (_("balance"), job.owed)]
    return [(label, wording.yen(amount)) for label, amount in rows]


def _paragraphs(job: Job) -> list[str]:
    said = [f"{job.number} {job.get_work_display()}: {job.get_state_display()}", job.note]
    if job.state in (Job.State.ESTIMATED, Job.State.ORDERED, Job.State.HANDED_OVER):
        said += [
            f"{_('Total')} {wording.yen(job.total)} / {_('balance')} {wording.yen(job.owed)}",
            job.get_timing_display(),
        ]
    return [line for line in said if line]


def tell_applicant(job: Job, on: date) -> None:
    if job.contract_id:
        notice = worded(
            job.contract_id,
            Notice.Kind.WORKS,
            lambda: [_("About your gas works"), *_paragraphs(job)],
            f"/works/{job.pk}/",
            job.holder_id,
        )
        give_notices([notice], on)
    elif job.email:
        with translation.override(settings.LANGUAGE_CODE):
            queue_letter(job.email, job.retailer, _("About your gas works"), _paragraphs(job))


def job_pdf(job: Job, on: date) -> bytes:
    letter = {
        "warning": sample_warning() if job.retailer.is_sample else "",
        "date": wording.long_date(job.handover_date or on),
        "address": [job.address],
        "recipient": _("To: %(name)s") % {"name": job.name},
        "issuer": issuer_lines(vars(job.retailer)),
        "title": _("Invoice for gas works") if job.handover_date else _("Estimate for gas works"),
        "paragraphs": [f"{job.number} {job.description}", job.get_timing_display()],
        "facts": figures(job),
    }
    return letters_pdf([letter])
