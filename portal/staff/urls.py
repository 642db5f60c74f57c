from django.urls import include, path
from django.utils.translation import gettext_lazy as _

from billing.adoption.balances import BalanceImporter
from billing.adoption.usage import UsageImporter
from billing.metering.importing import ReadingImporter
from billing.payments.bank.mandates import MandateImporter
from billing.payments.importing import PaymentImporter
from billing.payments.stores.importing import StoreImporter
from billing.prices.importing import PriceImporter
from billing.time_of_use.contract_import import AnyContractImporter
from portal.staff.adoption import tasks as adoption
from portal.staff.audit.tasks import AcceptFinding
from portal.staff.banks import statements
from portal.staff.banks import tasks as bank
from portal.staff.base.routes import export, page, upload
from portal.staff.base.views import StaffView
from portal.staff.bills import books, printing
from portal.staff.bills import tasks as bills
from portal.staff.bills.documents import Invoice
from portal.staff.collections import cases, pauses, posting
from portal.staff.customers import enquiries
from portal.staff.customers.tasks import IssueCode, PersonalData
from portal.staff.logins import tasks as secrets
from portal.staff.mail import tasks
from portal.staff.metering import areas, faults, readings
from portal.staff.metering.sheets import RoundSheet
from portal.staff.oversight import tasks as approving
from portal.staff.payments import deposits, methods, refunds
from portal.staff.payments import tasks as payments
from portal.staff.prices import tasks as prices
from portal.staff.system import additions, restores
from portal.staff.terms import tasks as terms

app_name = "staff"


_FOR_ONE_RECORD: dict[str, type[StaffView]] = {
    "add_reading": readings.AddReading,
    "add_absence": readings.AddAbsence,
    "exchange_meter": readings.ExchangeMeter,
    "correct_first_day": readings.CorrectFirstDay,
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
    "withdraw_interruption": areas.WithdrawInterruption,
    "bill_now": bills.BillNow,
    "rebill": bills.Rebill,
    "correct_contract": bills.CorrectContract,
    "issue_code": IssueCode,
    "round_sheet": RoundSheet,
    "invoice": Invoice,
    "take_payment": payments.TakePayment,
    "write_off": payments.WriteOff,
    "reverse_payment": payments.ReversePayment,
    "excuse_payment": payments.ExcusePayment,
    "assign_payment": payments.AssignPayment,
    "split_payment": payments.SplitPayment,
    "refund": refunds.OrderRefund,
    "bank_refund": refunds.OrderBankRefund,
    "cancel_refund": refunds.CancelRefund,
    "apply_for_debit": methods.ApplyForDebit,
    "activate_method": methods.ActivateMethod,
    "end_method": methods.EndMethod,
    "reissue_slip": methods.ReissueSlip,
    "bank_settings": bank.EnterBankSettings,
    "store_settings": bank.EnterStoreSettings,
    "add_bank": bank.AddBank,
    "change_bank": bank.ChangeBank,
    "check_batch": bank.CheckBatch,
    "take_line": statements.TakeLine,
    "set_line_aside": statements.SetLineAside,
    "check_line": statements.CheckLine,
    "forget_payer": statements.ForgetPayer,
    "confirm_refunds": bank.ConfirmRefunds,
    "cancel_batch": bank.CancelBatch,
    "download_batch": bank.DownloadBatch,
    "ask_for_deposit": deposits.AskForDeposit,
    "receive_deposit": deposits.ReceiveDeposit,
    "return_deposit": deposits.ReturnDeposit,
    "open_case": cases.OpenCase,
    "approve_case": cases.Approve,
    "withdraw_case": cases.WithdrawCase,
    "carry_out": cases.CarryOut,
    "resume": cases.Resume,
    "later_date": pauses.AgreeLaterDate,
    "instalments": pauses.AgreeInstalments,
    "protect": pauses.Protect,
    "hand_to_agency": pauses.HandToAgency,
    "remove_holiday": additions.RemoveHoliday,
    "withdraw_edition": terms.WithdrawEdition,
    "approve": approving.Approve,
    "decline": approving.Decline,
    "download_matters": approving.DownloadMatters,
    "vouch": approving.Vouch,
    "accept_finding": AcceptFinding,
    "answer_enquiry": enquiries.Answer,
    "download_what_if": adoption.DownloadWhatIf,
    "personal_data": PersonalData,
    "reset_second_factor": secrets.ResetSecondFactor,
    "end_pause": pauses.EndPause,
    "mail_bounced": tasks.MailBounced,
    "letter_returned": tasks.LetterReturned,
    "bill_returned": tasks.BillReturned,
    "mend_address": tasks.MendAddress,
}

urlpatterns = [
    path("", include("portal.staff.requests.urls")),
    page("print_bills", printing.PrintBills),
    path("", include("portal.staff.safety.urls")),
    path("", include("portal.staff.time_of_use.urls")),
    path("", include("portal.staff.cards.urls")),
    *(page(name, view, keyed=True) for name, view in _FOR_ONE_RECORD.items()),
    page("change_interruption", areas.RecordInterruption, keyed=True, title=_("Change it")),
    page("interruption", areas.RecordInterruption),
    page("settle_area", areas.SettleArea),
    page("start_run", bills.StartRun),
    page("fuel_prices", prices.EnterFuelPrices),
    page("subsidy", prices.EnterSubsidy),
    page("heat_value", prices.EnterHeatValue),
    page("add_holiday", additions.AddHoliday),
    page("lift_pause", restores.LiftPause),
    page("issue_token", secrets.IssueToken),
    page("activate_methods", methods.ActivateMethods),
    page("request_debits", bank.RequestDebits),
    page("request_refunds", bank.RequestRefunds),
    page("post_results", bank.PostResults),
    page("upload_statement", statements.UploadStatement),
    page("add_own_name", statements.AddOwnName),
    page("defer_area", pauses.DeferArea),
    page("print_notices", posting.PrintNotices),
    page("mark_posted", posting.MarkPosted),
    page("schedule_edition", terms.ScheduleEdition),
    page("compare_bills", adoption.CompareBills),
    page("what_if", adoption.AskWhatIf),
    upload("balances", BalanceImporter, _("Upload opening balances"), "billing.add_opening"),
    upload("usage", UsageImporter, _("Upload past usage"), "billing.add_opening"),
    page("books", books.Books),
    upload("payments", PaymentImporter, _("Upload payments"), "billing.add_payment"),
    upload(
        "store_payments", StoreImporter, _("Upload the store agent's file"), "billing.add_payment"
    ),
    upload(
        "mandates",
        MandateImporter,
        _("Upload direct debits"),
        "billing.change_method",
        asks_for_password=True,
    ),
    export("payments", "billing.view_entry"),
    export(
        "with_electricity",
        "billing.view_entry",
        title=_("Download the gas to collect with electricity"),
    ),
    export("notices", "billing.view_entry"),
    upload("readings", ReadingImporter, _("Upload readings"), "billing.add_reading"),
    upload("contracts", AnyContractImporter, _("Upload contracts"), "contracts.add_contract"),
    upload("prices", PriceImporter, _("Upload fuel prices"), "billing.add_fuelprice"),
    export("bills", "billing.view_entry"),
    export("balances", "billing.view_entry", title=_("Download balances")),
    export("journal", "billing.view_entry"),
    export("exceptions", "billing.view_hold"),
    export("rounds", "billing.view_round", title=_("Download for handhelds")),
]
