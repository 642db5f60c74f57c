"""Django finds an app's models here. Each lives beside the code that uses it."""

# ruff: noqa: F401
from portal.accounts.models import Access, ClaimCode, PendingClaim, SignIn, User
from portal.api.models import Replay, Token
from portal.operations.models import DailyStep, FailedRecord, ScheduledJob
from portal.staff.models import Upload
from portal.staff.oversight.models import Approval, Deed, OnePersonOffice
