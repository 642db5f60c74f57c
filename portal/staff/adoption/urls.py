from django.utils.translation import gettext_lazy as _

from billing.adoption.balances import BalanceImporter
from billing.adoption.usage import UsageImporter
from portal.staff.adoption import tasks
from portal.staff.base.routes import page, upload

urlpatterns = [
    page("download_what_if", tasks.DownloadWhatIf, keyed=True),
    page("compare_bills", tasks.CompareBills),
    page("what_if", tasks.AskWhatIf),
    upload("balances", BalanceImporter, _("Upload opening balances"), "billing.add_opening"),
    upload("usage", UsageImporter, _("Upload past usage"), "billing.add_opening"),
]
