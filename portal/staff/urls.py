from typing import Any

from django.contrib import admin
from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _

from billing.metering.handovers import MeteredContractImporter
from billing.metering.importing import ReadingImporter
from billing.payments.bank.mandates import MandateImporter
from billing.payments.importing import PaymentImporter
from billing.payments.stores.importing import StoreImporter
from billing.prices.importing import PriceImporter
from portal.staff.tasks import (
    bank,
    bills,
    collections,
    deposits,
    faults,
    files,
    payments,
    prices,
    readings,
    reports,
    secrets,
    terms,
)
from portal.staff.tasks.base import StaffView

app_name = "staff"


def _page(name: str, view: type[StaffView], *, keyed: bool = False, **options: Any) -> URLPattern:
    route = name.replace("_", "-") + ("/<int:pk>/" if keyed else "/")
    return path(route, admin.site.admin_view(view.as_view(**options)), name=name)


def _upload(name: str, importer: Any, title: Any, permission: str, **options: Any) -> URLPattern:
    options |= {"importer": importer, "title": title, "permission": permission, "kind": name}
    return _page(f"upload_{name}", files.UploadFile, **options)


def _export(what: str, permission: str, **options: Any) -> URLPattern:
    return _page(f"export_{what}", files.Export, what=what, permission=permission, **options)


_FOR_ONE_RECORD: dict[str, type[StaffView]] = {
    "add_reading": readings.AddReading,
    "add_absence": readings.AddAbsence,
    "exchange_meter": readings.ExchangeMeter,
    "accept_reading": readings.AcceptReading,
    "correct_reading": readings.CorrectReading,
    "estimate_reading": readings.EstimateReading,
    "withdraw_reading": readings.WithdrawReading,
    "accept_self_reading": readings.AcceptSelfReading,
    "decline_self_reading": readings.DeclineSelfReading,
    "meter_error": faults.RecordMeterError,
    "agree_usage": faults.AgreeUsage,
    "withdraw_agreement": faults.WithdrawAgreement,
    "correct_pressure": faults.CorrectPressure,
    "withdraw_interruption": faults.WithdrawInterruption,
    "bill_now": bills.BillNow,
    "rebill": bills.Rebill,
    "correct_contract": bills.CorrectContract,
    "issue_code": secrets.IssueCode,
    "round_sheet": files.RoundSheet,
    "invoice": files.Invoice,
    "take_payment": payments.TakePayment,
    "write_off": payments.WriteOff,
    "reverse_payment": payments.ReversePayment,
    "excuse_payment": payments.ExcusePayment,
    "assign_payment": payments.AssignPayment,
    "refund": payments.OrderRefund,
    "bank_refund": payments.OrderBankRefund,
    "cancel_refund": payments.CancelRefund,
    "apply_for_debit": payments.ApplyForDebit,
    "activate_method": payments.ActivateMethod,
    "end_method": payments.EndMethod,
    "reissue_slip": payments.ReissueSlip,
    "bank_settings": bank.EnterBankSettings,
    "confirm_refunds": bank.ConfirmRefunds,
    "cancel_batch": bank.CancelBatch,
    "download_batch": bank.DownloadBatch,
    "ask_for_deposit": deposits.AskForDeposit,
    "receive_deposit": deposits.ReceiveDeposit,
    "return_deposit": deposits.ReturnDeposit,
    "open_case": collections.OpenCase,
    "approve_case": collections.Approve,
    "withdraw_case": collections.WithdrawCase,
    "carry_out": collections.CarryOut,
    "resume": collections.Resume,
    "later_date": collections.AgreeLaterDate,
    "instalments": collections.AgreeInstalments,
    "protect": collections.Protect,
    "hand_to_agency": collections.HandToAgency,
    "withdraw_edition": terms.WithdrawEdition,
    "end_pause": collections.EndPause,
}

urlpatterns = [
    *(_page(name, view, keyed=True) for name, view in _FOR_ONE_RECORD.items()),
    _page("change_interruption", faults.RecordInterruption, keyed=True, title=_("Change it")),
    _page("interruption", faults.RecordInterruption),
    _page("settle_area", faults.SettleArea),
    _page("start_run", bills.StartRun),
    _page("fuel_prices", prices.EnterFuelPrices),
    _page("subsidy", prices.EnterSubsidy),
    _page("heat_value", prices.EnterHeatValue),
    _page("issue_token", secrets.IssueToken),
    _page("request_debits", bank.RequestDebits),
    _page("request_refunds", bank.RequestRefunds),
    _page("post_results", bank.PostResults),
    _page("defer_area", collections.DeferArea),
    _page("print_notices", collections.PrintNotices),
    _page("mark_posted", collections.MarkPosted),
    _page("schedule_edition", terms.ScheduleEdition),
    _page("books", reports.Books),
    _upload("payments", PaymentImporter, _("Upload payments"), "billing.add_payment"),
    _upload(
        "store_payments", StoreImporter, _("Upload the store agent's file"), "billing.add_payment"
    ),
    _upload("mandates", MandateImporter, _("Upload direct debits"), "billing.change_method"),
    _export("payments", "billing.view_entry"),
    _export("notices", "billing.view_entry"),
    _upload("readings", ReadingImporter, _("Upload readings"), "billing.add_reading"),
    _upload("contracts", MeteredContractImporter, _("Upload contracts"), "contracts.add_contract"),
    _upload("prices", PriceImporter, _("Upload fuel prices"), "billing.add_fuelprice"),
    _export("bills", "billing.view_entry"),
    _export("balances", "billing.view_entry", title=_("Download balances")),
    _export("journal", "billing.view_entry"),
    _export("exceptions", "billing.view_hold"),
    _export("rounds", "billing.view_round", title=_("Download for handhelds")),
]
