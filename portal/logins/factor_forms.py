"""allauth's forms for second factors, made to take whatever is typed or sent."""

import logging
import struct
from io import BytesIO

from allauth.mfa.adapter import get_adapter
from allauth.mfa.base import forms as codes
from allauth.mfa.totp import forms as apps
from allauth.mfa.webauthn import forms as keys
from django import forms
from django.forms.utils import ErrorDict
from rest_framework.exceptions import ParseError

from core.text import without_separators
from portal.web.json_parser import PlainJSONParser

logger = logging.getLogger(__name__)

# What fido2 raises for a credential of the wrong shape.
_MALFORMED = AssertionError, AttributeError, LookupError, TypeError, ValueError, struct.error


class _TypedCode(forms.Form):
    def clean_code(self) -> str:
        """A Japanese keyboard gives full-width digits, and apps show a space among them."""
        self.cleaned_data["code"] = without_separators(self.cleaned_data["code"])
        code: str = super().clean_code()  # type: ignore[misc]
        return code


class _SentCredential(forms.Form):
    def full_clean(self) -> None:
        try:
            if sent := self.data.get("credential"):
                PlainJSONParser().parse(BytesIO(sent.encode()))
            super().full_clean()
        except (ParseError, *_MALFORMED):
            # Showing the form again would read it again.
            self.data, self.cleaned_data, self._errors = {}, {}, ErrorDict()
            self.add_error("credential", get_adapter().validation_error("incorrect_code"))
        if self.errors:
            logger.warning("A passkey was refused.")


class Authenticate(_TypedCode, codes.AuthenticateForm):
    pass


class Reauthenticate(_TypedCode, codes.ReauthenticateForm):
    pass


class AddApp(_TypedCode, apps.ActivateTOTPForm):
    pass


class AddKey(_SentCredential, keys.AddWebAuthnForm):
    pass


class SignInByKey(_SentCredential, keys.LoginWebAuthnForm):
    pass


class AuthenticateByKey(_SentCredential, keys.AuthenticateWebAuthnForm):
    pass


class ReauthenticateByKey(_SentCredential, keys.ReauthenticateWebAuthnForm):
    pass
