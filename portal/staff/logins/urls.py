from portal.staff.base.routes import page
from portal.staff.logins import tasks

urlpatterns = [
    page("reset_second_factor", tasks.ResetSecondFactor, keyed=True),
    page("issue_token", tasks.IssueToken),
]
