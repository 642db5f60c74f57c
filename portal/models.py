"""Django finds an app's models here. Each lives beside the code that uses it."""

# ruff: noqa: F401
from portal.logins.api_keys import Replay, Token
from portal.logins.models import Access, ClaimCode, PendingClaim, SignIn, User
from portal.operations.models import DailyStep, FailedRecord, ScheduledJob
from portal.oversight.models import Approval, Deed, OnePersonOffice
from portal.oversight.uploads import Upload
