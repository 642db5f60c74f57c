from django.utils.translation import gettext_lazy as _

from billing.payments.electricity import ElectricityImporter
from contracts.models.requests import Kind
from portal.forms.changes import ALL_FORMS
from portal.staff.base.routes import page, upload
from portal.staff.base.views import StaffView
from portal.staff.requests import entering, steps
from portal.workflows.requests.switches import SwitchImporter

_FOR_ONE_RECORD: dict[str, type[StaffView]] = {
    "accept_request": steps.Accept,
    "refuse_request": steps.Refuse,
    "reschedule_request": steps.Reschedule,
    "finish_request": steps.Finish,
    "withdraw_request": steps.Withdraw,
    "cool_off": steps.CoolOff,
    "record_delivery": steps.RecordDelivery,
    "ask_applicant": steps.AskForDeposit,
    "applicant_paid": steps.ReceiveDeposit,
    "applicant_paid_back": steps.PayBackDeposit,
    "request_document": steps.OpenDocument,
    "leave_statement": entering.LeaveStatement,
    "forward_post": entering.ForwardPost,
}

urlpatterns = [
    *(page(name, view, keyed=True) for name, view in _FOR_ONE_RECORD.items()),
    *(
        page(f"enter_{kind}", entering.EnterRequest, keyed=True, kind=kind, title=Kind(kind).label)
        for kind in ALL_FORMS
    ),
    page("enter_application", entering.EnterApplication),
    upload("switches", SwitchImporter, _("Upload switches away"), "contracts.change_request"),
    upload(
        "electricity_dates",
        ElectricityImporter,
        _("Upload electricity bills' dates"),
        "billing.add_correction",
    ),
]
