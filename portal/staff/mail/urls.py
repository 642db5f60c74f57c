from portal.staff.base.routes import page
from portal.staff.mail import tasks

urlpatterns = [
    page("mail_bounced", tasks.MailBounced, keyed=True),
    page("letter_returned", tasks.LetterReturned, keyed=True),
    page("bill_returned", tasks.BillReturned, keyed=True),
    page("mend_address", tasks.MendAddress, keyed=True),
]
