from portal.staff.audit import tasks
from portal.staff.base.routes import page

urlpatterns = [
    page("accept_finding", tasks.AcceptFinding, keyed=True),
]
