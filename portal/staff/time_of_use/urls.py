from django.utils.translation import gettext_lazy as _

from billing.time_of_use.importing import HourlyImporter, LoggerImporter
from portal.staff.base.routes import page, upload
from portal.staff.time_of_use import tasks

urlpatterns = [
    page("agree_year", tasks.AgreeYear, keyed=True),
    page("end_year", tasks.EndYear, keyed=True),
    page("curtailment", tasks.RecordCurtailment, keyed=True),
    page("withdraw_load", tasks.WithdrawLoad, keyed=True),
    page("decide_compensation", tasks.Decide, keyed=True),
    page("return_compensation", tasks.GiveBack, keyed=True),
    upload("hourly", HourlyImporter, _("Upload hourly data"), "billing.add_reading"),
    upload("logger", LoggerImporter, _("Upload a logger's monthly totals"), "billing.add_reading"),
]
