from django.utils.translation import gettext_lazy as _

from billing.time_of_use.contract_import import AnyContractImporter
from portal.staff.base.routes import page, upload
from portal.staff.customers import enquiries, tasks

urlpatterns = [
    page("issue_code", tasks.IssueCode, keyed=True),
    page("answer_enquiry", enquiries.Answer, keyed=True),
    page("personal_data", tasks.PersonalData, keyed=True),
    upload("contracts", AnyContractImporter, _("Upload contracts"), "contracts.add_contract"),
]
