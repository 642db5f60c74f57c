from portal.staff.base.routes import export, page
from portal.staff.collections import cases, pauses, printing

urlpatterns = [
    page("open_case", cases.OpenCase, keyed=True),
    page("approve_case", cases.Approve, keyed=True),
    page("withdraw_case", cases.WithdrawCase, keyed=True),
    page("carry_out", cases.CarryOut, keyed=True),
    page("resume", cases.Resume, keyed=True),
    page("later_date", pauses.AgreeLaterDate, keyed=True),
    page("instalments", pauses.AgreeInstalments, keyed=True),
    page("protect", pauses.Protect, keyed=True),
    page("hand_to_agency", pauses.HandToAgency, keyed=True),
    page("end_pause", pauses.EndPause, keyed=True),
    page("defer_area", pauses.DeferArea),
    page("print_notices", printing.PrintNotices),
    page("mark_posted", printing.MarkPosted),
    export("notices", "billing.view_entry"),
]
