from argparse import ArgumentParser
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.problems import Problem, gettext_noop
from portal.logins.models import User
from portal.logins.second_factor import remove_factors
from portal.management.base import TanebiCommand
from portal.oversight.trail import record_command


class Command(TanebiCommand):
    help = "Remove a login's second factors and end its sessions. Its password stays."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email", help="the login's mail address")
        parser.add_argument("--reason", default="", help="for the audit trail")

    def run(self, **options: Any) -> None:
        user = User.objects.filter(email__iexact=options["email"]).first()
        if user is None:
            raise Problem(gettext_noop("No login has the address %(email)s."), **options)
        with transaction.atomic():
            record_command(gettext_lazy("Remove their second factors"), user, options["reason"])
            remove_factors(user)
        self.tell(_("The second factors are removed. The password alone now signs in."))
