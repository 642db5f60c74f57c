from portal.staff.base.routes import page
from portal.staff.terms import tasks

urlpatterns = [
    page("withdraw_edition", tasks.WithdrawEdition, keyed=True),
    page("schedule_edition", tasks.ScheduleEdition),
]
