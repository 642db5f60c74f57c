"""The estimate, the invoice and what adjusts it, for page, notice and PDF alike."""

from collections.abc import Iterator, Sequence
from datetime import date

from django.utils.translation import gettext as _

from billing.books.money.bank_accounts import ACCOUNT_TYPES
from billing.facts.tariffs import plain
from billing.notices.giving import addressed, give_notices, worded
from billing.notices.models import Notice
from billing.notices.paper import Addressee, issuer_lines, letter_to_addressee, letters_pdf
from billing.payments.our_banks import main_account
from contracts.editions import stored_catalogue
from core import wording
from core.money import floor_yen
from safety.duties.models import SafetySettings
from safety.works.models import Adjustment, Job, JobLine

State = Job.State
Rows = list[tuple[str, str]]


def _named(line: JobLine) -> str:
    return f"{line}（{line.clause}）" if line.clause else str(line)


def _totalled(job: Job, lines: Sequence[JobLine]) -> Rows:
    rate = {"percent": plain(job.tax_percent)}
    before_tax = sum(line.amount for line in lines if line.taxed)
    tax = floor_yen(before_tax * job.tax_percent / 100)
    rows = [
        *((_named(line), line.amount) for line in lines),
        (_("Taxed at %(percent)s%%, before tax") % rate, before_tax),
        (_("Consumption tax at %(percent)s%%") % rate, tax),
        (_("Total"), sum(line.amount for line in lines) + tax),
    ]
    return [(label, wording.yen(amount)) for label, amount in rows]


def _balance(job: Job) -> Rows:
    rows = [(_("Paid"), job.paid), (_("balance"), job.owed)] if job.paid else []
    return [(label, wording.yen(amount)) for label, amount in rows]


def figures(job: Job) -> Rows:
    """The lines and their totals, as they stand."""
    return _totalled(job, list(job.lines.all())) + _balance(job)


def _title_of(adjustment: Adjustment) -> str:
    if adjustment.amount < 0 and adjustment.job.retailer.registration_number:
        return _("Credit note for gas works (qualified return invoice)")
    if adjustment.amount < 0:
        return _("Return invoice")
    return _("Further invoice for gas works")


def _facts_of(adjustment: Adjustment) -> Rows:
    job, line, is_return = adjustment.job, adjustment.line, adjustment.amount < 0
    rate, amount = {"percent": plain(job.tax_percent)}, wording.yen(abs(adjustment.amount))
    rows = [
        (_("Day of the reduction") if is_return else _("date"), wording.long_date(adjustment.date)),
        (_("Day of the original transaction"), wording.long_date(adjustment.original_date)),
        (
            _("Details"),
            f"{job.get_work_display()} {_named(line) if line else job.get_state_display()}",
        ),
    ]
    if line is None or line.taxed:
        rows += [
            (_("Amount at %(percent)s%%, tax included") % rate, amount),
            (_("Consumption tax at %(percent)s%%") % rate, wording.yen(abs(adjustment.tax))),
        ]
    return [*rows, (_("Reduced by") if is_return else _("Total"), amount)]


def where_to_apply(retailer_id: int, plan: str, on: date) -> list[str]:
    """For terms under which the retailer does no works itself."""
    rule = stored_catalogue().in_force(plan, on).safety
    if not (rule and rule.operator_works_clause):
        return [_("These terms leave gas works to separate terms or to the network operator.")]
    policy = SafetySettings.objects.filter(retailer=retailer_id).first()
    phone = policy and policy.operator_phone
    said = [
        _(
            "Gas works are done by the network operator, which estimates them and takes payment."
            " Please apply to it directly. We have not applied for you."
        ),
        rule.operator,
        phone and _("Telephone %(phone)s") % {"phone": phone},
        _("Small works on taps and exposed pipe may also go to a contractor whom it approves."),
        wording.clause(rule.operator_works_clause),
    ]
    return [line for line in said if line]


def _how_to_pay(job: Job) -> Iterator[str]:
    if job.owed < 0:
        yield _("We will pay you back %(amount)s.") % {"amount": wording.yen(-job.owed)}
    elif job.owed and job.state != State.ESTIMATED:
        if to := main_account(job.retailer):
            place = f"{to.bank_named.name} {to.branch_named.name} {ACCOUNT_TYPES[to.type]}"
            yield _("You can transfer it to %(account)s. Put %(number)s before your name.") % {
                "account": f"{place} {to.number} {to.holder}",
                "number": job.number,
            }
        yield _("You can pay at our office. Please telephone if you need help.")


def _words(job: Job, on: date, news: str, adjustment: Adjustment | None) -> Iterator[str]:
    """Whole in themselves, since a letter's reader may have no page to open."""
    if adjustment:
        title, rows = _title_of(adjustment), _facts_of(adjustment) + _balance(job)
    elif job.handover_date:
        handed_over = _("handed over on"), wording.long_date(job.handover_date)
        title, rows = _("Invoice for gas works"), [handed_over, *figures(job)]
    else:
        shown = job.state in (State.ESTIMATED, State.ORDERED) or (news and job.is_priced)
        title, rows = _("About your gas works"), figures(job) if shown else []
    yield title
    yield f"{job.number} {job.get_work_display()}: {job.get_state_display()}"
    yield _(news) if news else job.note
    if job.state == State.REFERRED:
        yield from where_to_apply(job.retailer_id, job.plan, on)
    yield from (f"{label}: {value}" for label, value in rows)
    if rows and not adjustment:
        yield job.get_timing_display()
    if rows:
        yield from _how_to_pay(job)
    if adjustment or job.handover_date:
        yield " ".join(issuer_lines(vars(job.retailer))[:2])


def tell_applicant(
    job: Job, on: date, news: str = "", adjustment: Adjustment | None = None
) -> None:
    """`news` is a message to translate."""

    def write() -> Iterator[str]:
        return _words(job, on, news, adjustment)

    if job.contract_id:
        path = f"/works/{job.pk}/"
        give_notices([worded(job.contract_id, Notice.Kind.WORKS, write, path, job.holder_id)], on)
    else:
        give_notices([addressed(_applicant(job), Notice.Kind.WORKS, write)], on)


def _applicant(job: Job) -> Addressee:
    return Addressee(job.retailer, job.name, "", job.post_address or job.address, job.email)


def has_papers(job: Job) -> bool:
    return job.is_priced or job.adjustments.exists()


def job_pdf(job: Job, on: date) -> bytes:
    """The estimate, or the invoice as it was at handover, and then a page for each adjustment."""
    adjustments, about = list(job.adjustments.all()), f"{job.number} {job.description}"
    to = _applicant(job)
    letters = [
        letter_to_addressee(to, _title_of(each), each.date, [about], _facts_of(each))
        for each in adjustments
    ]
    if job.is_priced or not adjustments:
        later = {each.line_id for each in adjustments}
        facts = _totalled(job, [line for line in job.lines.all() if line.pk not in later])
        title = _("Invoice for gas works") if job.handover_date else _("Estimate for gas works")
        said = [about, job.get_timing_display()]
        letters.insert(0, letter_to_addressee(to, title, job.handover_date or on, said, facts))
    letters[-1]["facts"] += _balance(job)
    return letters_pdf(letters)
