from django.utils.translation import gettext_lazy as _

from portal.staff.base.routes import export, page, upload
from portal.staff.base.views import StaffView
from portal.staff.safety import appliance_tasks as appliances
from portal.staff.safety import incident_tasks as incidents
from portal.staff.safety import visit_tasks as visits
from portal.staff.safety import works_tasks as works
from safety.duties.importing import DutyImporter

_FOR_ONE_RECORD: dict[str, type[StaffView]] = {
    "arrange_visit": visits.ArrangeVisit,
    "assign_visit": visits.Assign,
    "book_visit": visits.Book,
    "cancel_visit": visits.Cancel,
    "act_on_refusal": visits.ActOnRefusal,
    "photo": visits.ShowPhoto,
    "describe_site": appliances.DescribeSite,
    "ban": appliances.Ban,
    "decide_approval": appliances.DecideApproval,
    "enter_approval": appliances.EnterApproval,
    "enter_test": appliances.EnterTest,
    "give_result": appliances.GiveResult,
    "begin_outage": incidents.Begin,
    "restore_supply": incidents.Restore,
    "call_off_outage": incidents.CallOff,
    "enter_customers_works": works.EnterWorks,
    "size_meter": works.SizeMeter,
    "add_priced": works.AddPriced,
    "add_amount": works.AddAmount,
    "remove_line": works.RemoveLine,
    "share_main": works.ShareMain,
    "send_estimate": works.SendEstimate,
    "revise_estimate": works.Revise,
    "order_works": works.Order,
    "end_works": works.End,
    "start_works": works.Start,
    "record_tightness": works.RecordTightness,
    "hand_over": works.HandOver,
    "settle_works": works.Settle,
    "pay_for_works": works.TakeMoney,
    "pay_back_works": works.PayBack,
    "works_paper": works.Paper,
}

urlpatterns = [
    *(page(name, view, keyed=True) for name, view in _FOR_ONE_RECORD.items()),
    page("open_slots", visits.OpenSlots),
    page("announce_outage", incidents.Announce),
    page("enter_sample", incidents.EnterSample),
    page("pass_on_surveys", appliances.PassOnSurveys),
    page("enter_works", works.EnterWorks),
    upload("duties", DutyImporter, _("Upload duties that were done"), "safety.add_dutyrecord"),
    export("duties", "safety.view_duty"),
    export("surveys", "safety.view_duty", title=_("Download surveys for the network operator")),
]
