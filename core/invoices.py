"""The registration number (登録番号) of a qualified invoice's issuer."""

import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _


def validate_registration_number(number: str) -> None:
    if not re.fullmatch(r"T[0-9]{13}", number):
        raise ValidationError(_("Enter T and 13 digits."))
    check, *rest = map(int, number[1:])
    weighted = sum(digit * (1 + place % 2) for place, digit in enumerate(reversed(rest)))
    if check != 9 - weighted % 9:
        raise ValidationError(_("The check digit does not match. Look for a typing error."))
