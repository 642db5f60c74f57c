"""The rules for passwords that Django's validators lack."""

import re

from django.conf import settings
from django.contrib.auth.password_validation import MinimumLengthValidator
from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator
from django.utils.translation import gettext as _

from contracts.models import Retailer

# What must be left of a password without the words that anyone would try here.
_ENOUGH = 8
_SHORTEST, _LONGEST = 12, 128


class Length(MinimumLengthValidator):
    def __init__(self) -> None:
        super().__init__(_SHORTEST)

    def validate(self, password: str, user: object = None) -> None:
        """A run of spaces counts as one."""
        super().validate(re.sub(r"\s+", " ", password))
        MaxLengthValidator(_LONGEST)(password)


class NotOurOwnNames:
    def validate(self, password: str, user: object = None) -> None:
        codes = Retailer.objects.values_list("code", flat=True)
        names = " ".join(["tanebi gas password", settings.SITE_HOST or "", *codes]).lower()
        words = sorted(re.findall("[a-z]{3,}", names), key=len, reverse=True)
        rest, found = re.subn("|".join(words), "", password.lower())
        if found and len(rest) < _ENOUGH:
            raise ValidationError(self.get_help_text(), code="password_is_our_name")

    def get_help_text(self) -> str:
        return _("Your password cannot be made mostly of our name or this site's.")
