"""The record that a finding is about, and the tasks that put it right."""

from django.apps import apps
from django.contrib import admin
from django.db.models import Model, Q

from billing.books.bills import Bill
from billing.books.money.payments import Payment
from billing.books.open_items import Addition
from billing.notices.models import Notice
from billing.receivables.cases import Case
from billing.reports.audit.checks import Check
from billing.reports.audit.models import AuditFinding
from contracts.models import Contract
from portal.staff.base.admins import link_to
from portal.staff.base.links import Link, task

_PAYMENTS_OFFERED = 3
_ON_THE_CONTRACT = {
    Check.STOP_WITHOUT_CASE: "add_reading",
    Check.WRONG_METHOD: "bank_refund",
    Check.WRONG_HOLDER: "rebill",
    Check.GAS_BILLED_TWICE: "rebill",
    Check.UNBILLED_GAS: "bill_now rebill",
    Check.TAKEN_TWICE: "bank_refund refund",
    Check.REFUND_UNCOVERED: "later_date take_payment",
    Check.FEE_UNFOUNDED: "write_off",
    Check.NOT_BEING_BILLED: "add_reading bill_now",
    Check.FAR_START: "correct_contract",
    Check.CREDIT_WAITING: "bank_refund refund",
}
# By the kind of record that the finding is about.
_ON_THE_SUBJECT = {
    (Check.FORMER_HOLDER, "pause"): "end_pause",
    (Check.FORMER_HOLDER, "deposit"): "return_deposit",
    (Check.FORMER_HOLDER, "method"): "end_method",
    (Check.WRONG_METHOD, "method"): "end_method",
    (Check.WRITE_OFF_BESIDE_CREDIT, "payment"): "reverse_payment",
    (Check.DEPOSIT_UNFOUNDED, "deposit"): "return_deposit",
    (Check.DEPOSIT_WAITING, "deposit"): "return_deposit",
    (Check.DEPOSIT_WAITING, "request"): "applicant_paid_back",
    (Check.REFUND_WAITING, "refund"): "cancel_refund",
    (Check.REQUEST_WAITING, "request"): "finish_request reschedule_request withdraw_request",
    (Check.BANK_FILE_WAITING, "batch"): "cancel_batch",
}
_ON_THEIR_OWN = {
    Check.NOT_TOLD: "print_notices",
    Check.LETTER_WAITING: "print_bills",
    Check.NOT_COLLECTED: "request_debits",
    Check.REFUND_WAITING: "request_refunds",
    Check.BANK_FILE_WAITING: "post_results",
}
_APPS = dict.fromkeys(
    "batch bill cardcharge case deposit method notice pause payment reading refund".split(),
    "billing",
) | {"announcement": "billing", "request": "contracts"}


def _subject(finding: AuditFinding) -> Model | None:
    name, _, key = finding.subject.partition(":")
    if finding.kind == Check.MISDIRECTED_POST and finding.contract:
        return finding.contract.customer
    if name == "period":
        return Bill.objects.standing().filter(contract=finding.contract_id, end_date=key).first()
    if name not in _APPS:
        return None
    found: Model | None = apps.get_model(_APPS[name], name).objects.filter(pk=key).first()
    return found


def subject_link(finding: AuditFinding) -> str:
    record = _subject(finding)
    return link_to(record) if record and admin.site.is_registered(type(record)) else "—"


def remedies(finding: AuditFinding) -> list[Link]:
    check, record = Check(finding.kind), _subject(finding)
    case = record.case if isinstance(record, Notice) else record
    links = []
    if isinstance(case, Case) and case.stage != Case.Stage.CLOSED:
        links.append(
            task("resume" if case.stage == Case.Stage.RESUMING else "withdraw_case", case.pk)
        )
    if check is Check.LATE_AMOUNT_UNFOUNDED and isinstance(record, Bill):
        links += (_on_payment("excuse_payment", payment) for payment in _paid_late(record))
    if check in (Check.CREDIT_ELSEWHERE, Check.MONEY_IN_HAND) and finding.contract:
        links += (_on_payment("split_payment", each) for each in _paid_elsewhere(finding.contract))
    if record:
        names = _ON_THE_SUBJECT.get((check, str(record._meta.model_name)), "")
        links += (task(name, record.pk) for name in names.split())
    if finding.contract_id:
        links += (task(n, finding.contract_id) for n in _ON_THE_CONTRACT.get(check, "").split())
    return [*links, *map(task, _ON_THEIR_OWN.get(check, "").split())]


def _paid_late(bill: Bill) -> list[Payment]:
    standing = Payment.objects.filter(contract=bill.contract_id, reversed_date=None, excused=False)
    # A late amount bears the day of the payment that finished its bill.
    raised = Addition.objects.filter(contract=bill.contract_id, period_end=bill.end_date)
    last = max(raised.values_list("date", flat=True), default=bill.end_date)
    between = standing.filter(counted_date__gt=bill.end_date, counted_date__lte=last)
    return list(between.order_by("-counted_date")[:_PAYMENTS_OFFERED])


def _paid_elsewhere(contract: Contract) -> list[Payment]:
    theirs = Contract.objects.filter(customer=contract.customer_id)
    if contract.statement_group:
        theirs |= Contract.objects.filter(statement_group=contract.statement_group)
    point = contract.premises.supply_point
    found = Payment.objects.filter(
        Q(contract__in=list(theirs.exclude(pk=contract.pk))) | Q(contract=None, supply_point=point),
        reversed_date=None,
    )
    return [each for each in found.order_by("-date")[:_PAYMENTS_OFFERED] if each.is_money]


def _on_payment(name: str, payment: Payment) -> Link:
    link = task(name, payment.pk)
    return link._replace(title=f"{link.title}（{payment}）")
