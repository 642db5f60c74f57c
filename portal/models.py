"""Django finds an app's models here. Each lives beside the code that uses it."""

from portal.accounts.models import Access, ClaimCode, User
from portal.api.models import Token
from portal.staff.models import Upload

__all__ = ["Access", "ClaimCode", "Token", "Upload", "User"]
