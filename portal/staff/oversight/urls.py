from portal.staff.base.routes import page
from portal.staff.oversight import tasks

urlpatterns = [
    page("approve", tasks.Approve, keyed=True),
    page("decline", tasks.Decline, keyed=True),
    page("download_matters", tasks.DownloadMatters, keyed=True),
    page("vouch", tasks.Vouch, keyed=True),
]
