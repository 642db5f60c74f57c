"""Django's `changepassword`, put on the trail and told to the login's owner."""

import getpass
from typing import Any

from allauth.account.adapter import get_adapter
from django.conf import settings
from django.contrib.auth.management.commands import changepassword
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from portal.logins.models import User
from portal.oversight.trail import record_command


class Command(changepassword.Command):
    def handle(self, *args: Any, **options: Any) -> str | None:
        said = super().handle(*args, **options)
        login = User.objects.get(email=options["username"] or getpass.getuser())
        record_command(_("Password reset"), login)
        with translation.override(settings.LANGUAGE_CODE):
            get_adapter().send_notification_mail("password_reset", login)
        return said
