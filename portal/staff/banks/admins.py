"""Our banks, their statements, and the payers' names that are remembered."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.books.money.bank_files import BankSettings, Batch, Branch, failure_of
from billing.books.money.payments import Payment
from billing.payments.bank_statements.entries import Movement
from billing.payments.bank_statements.models import Doubt, PayerName, StatementLine
from billing.payments.our_banks import banks_of, in_words
from billing.payments.stores.models import StoreSettings
from core import wording
from portal.staff.base.admins import (
    LISTING,
    AddingAdmin,
    ReadOnlyAdmin,
    StaffAdmin,
    column,
    link_to,
)
from portal.staff.base.links import Link, task, tasks_on
from portal.staff.base.listings import Listing

SHOWN_FAILURES = 500

Outcome = StatementLine.Outcome
_DOUBTS = {
    Doubt.TWIN: _(
        "An earlier file had much the same transfer, under another number, name or day."
        " Check with the bank that there were two."
    ),
    Doubt.ENTERED: _(
        "A payment of the same amount was entered for about that day, by hand or from a file."
        " If it is the same money, mark this line as no payment for gas."
    ),
    Doubt.DEPOSIT: _(
        "This is the amount of the customer's deposit. If that is what it is, mark this line as"
        " no payment for gas, and see that the deposit's page has recorded it."
    ),
    Doubt.NAMED: _("It was set aside by the bank's words, but it may be a customer's payment."),
    Doubt.TOTAL: _(
        "Only its amount says that it settles a debit file. If it does, add its name as our own,"
        " and you will not be asked again. If not, take it as a payment."
    ),
}


def list_of(model: Any) -> Link:
    name = model._meta.model_name
    url = reverse(f"admin:billing_{name}_changelist")
    return Link(str(model._meta.verbose_name_plural), url, f"billing.view_{name}")


def to_check(words: object) -> Listing:
    return Listing(str(_("to be checked")), [(words,)] if words else [])


@admin.register(BankSettings)
class BankSettingsAdmin(ReadOnlyAdmin):
    shows_people = False
    list_display = ("own", "retailer", "sender_code", "served", "standing")
    fields = list_display
    list_select_related = ("retailer",)
    ordering = ("retailer", "pk")

    own = column("sender.account", _("our account"))
    served = column(
        "banks",
        _("Banks whose accounts it debits"),
        lambda codes: in_words(codes) or _("Any that is on no other list"),
    )

    @admin.display(description=_("status"))
    def standing(self, bank: BankSettings) -> object:
        if bank.is_closed:
            return _("no longer used")
        return _("main account") if bank == banks_of(bank.retailer_id).first() else _("In use")

    def list_links(self) -> list[Link]:
        return [list_of(Branch)]

    def record_links(self, record: BankSettings) -> list[Link]:
        return [
            task("change_bank", record.pk),
            task("add_bank", record.retailer_id),
            task("upload_statement", bank=record.pk),
        ]


@admin.register(Branch)
class BranchAdmin(AddingAdmin):
    shows_people = False
    list_display = ("__str__", "bank", "code")
    fields = ("bank", "bank_name", "bank_kana", "code", "name", "kana")
    ordering = ("bank", "code")


@admin.register(StatementLine)
class StatementLineAdmin(ReadOnlyAdmin):
    list_display = ("date", "payer", "yen", "outcome", "whose", "doubted")
    list_filter = ("needs_check", "outcome")
    fields = (
        *list_display,
        "paid",
        "value_date",
        "memo",
        "message",
        "number",
        "account",
        "cancels",
    )
    search_fields = ("payer",)
    ordering = ("-date", "-pk")
    change_form_outer_after_template = "staff/_listing.html"

    paid = column("payment", _("payment"), link_to)
    # In words, since the admin draws "no" as a red cross.
    doubted = column("needs_check", _("status"), lambda is_so: _("to be checked") if is_so else "—")
    number = column("references", _("reference"), lambda each: " / ".join(each.values()) or "—")

    @admin.display(description=_("amount"))
    def yen(self, line: StatementLine) -> str:
        return wording.yen(
            -line.amount if line.movement in (Movement.OUT, Movement.BACK) else line.amount
        )

    @admin.display(description=_("contract"))
    def whose(self, line: StatementLine) -> str:
        payment = line.payment
        if payment is None or payment.reversed_date or payment.contract is None:
            return "—"
        return link_to(payment.contract)

    def get_queryset(self, request: HttpRequest) -> QuerySet[StatementLine]:
        return (
            super()
            .get_queryset(request)
            .select_related("payment__contract__customer", "payment__contract__premises")
        )

    def list_links(self) -> list[Link]:
        return [task("upload_statement"), list_of(PayerName)]

    def record_links(self, record: StatementLine) -> list[Link]:
        waits = Payment.objects.in_suspense().filter(pk=record.payment_id or 0).exists()
        return [
            *([task("assign_payment", record.payment_id)] if waits else []),
            *tasks_on(
                record.pk,
                take_line=record.can_be_taken,
                set_line_aside=record.is_a_payment,
                check_line=record.needs_check,
            ),
        ]

    def record_context(self, request: HttpRequest, record: StatementLine) -> dict[str, Any]:
        return {"listings": [to_check(record.needs_check and _doubt(record))]}


def _doubt(line: StatementLine) -> object:
    if line.cancels_id:
        return _("The bank took back a transfer that had been recorded. Its payment is reversed.")
    if line.outcome == Outcome.CANCELLATION and line.can_be_taken:
        return _(
            "Money came in as a correction or a return. If it is a customer's transfer, or a"
            " refund that has come back, take it as a payment."
        )
    if line.outcome == Outcome.CANCELLATION:
        return _(
            "The bank took back a line of this amount, and it is not clear which."
            " If it was a customer's transfer, reverse that payment."
        )
    return _DOUBTS[Doubt(line.doubt)]


@admin.register(PayerName)
class PayerNameAdmin(ReadOnlyAdmin):
    list_display = ("name", "whose", "forgotten_date", "created_at")
    fields = (*list_display, "holder", "created_by")
    search_fields = ("name", "contract__premises__supply_point")
    list_select_related = ("contract__customer", "contract__premises")
    ordering = ("-pk",)

    @admin.display(description=_("contract"))
    def whose(self, name: PayerName) -> object:
        return link_to(name.contract) if name.contract else Outcome.OURS.label

    def list_links(self) -> list[Link]:
        return [task("add_own_name")]

    def record_links(self, record: PayerName) -> list[Link]:
        return tasks_on(record.pk, forget_payer=not record.forgotten_date)


@admin.register(Batch)
class BatchAdmin(ReadOnlyAdmin):
    list_display = (
        "date",
        "retailer",
        "bank",
        "kind",
        "count",
        "yen",
        "status",
        "failed",
        "oddity",
    )
    list_filter = ("needs_check", "status", "kind", "retailer")
    fields = (*list_display, "created_by", "created_at")
    ordering = ("-date", "-pk")
    change_form_outer_after_template = LISTING

    yen = column("total", _("amount"), wording.yen)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Batch]:
        return super().get_queryset(request).select_related("retailer", "bank").defer("content")

    def list_links(self) -> list[Link]:
        return [
            task("request_debits"),
            task("post_results"),
            task("request_refunds"),
            list_of(BankSettings),
        ]

    def record_links(self, record: Batch) -> list[Link]:
        if record.status != Batch.Status.LIVE:
            may_have_run = (
                record.status == Batch.Status.CANCELLED and record.kind == Batch.Kind.REFUND
            )
            return tasks_on(record.pk, check_batch=record.needs_check, confirm_refunds=may_have_run)
        answer = (
            task("post_results")
            if record.kind == Batch.Kind.DEBIT
            else task("confirm_refunds", record.pk)
        )
        return [task("download_batch", record.pk), answer, task("cancel_batch", record.pk)]

    def record_context(self, request: HttpRequest, record: Batch) -> dict[str, Any]:
        failed = record.items.filter(result__isnull=False).exclude(result__in=["0", "-"])
        items = failed.select_related("contract__customer", "contract__premises")[:SHOWN_FAILURES]
        rows = [
            (
                link_to(i.contract),
                wording.yen(i.amount),
                f"{i.result}: {failure_of(i.result or '')}",
            )
            for i in items
        ]
        return {"listings": [to_check(record.warning), Listing(str(_("failures")), rows)]}


@admin.register(StoreSettings)
class StoreSettingsAdmin(StaffAdmin):
    shows_people = False
    list_display = readonly_fields = ("retailer", "issuer_code", "client_code")
    fields = (*list_display, "valid_days", "stamp_with_tax")

    def record_links(self, record: StoreSettings) -> list[Link]:
        return [task("store_settings", record.retailer_id)]
