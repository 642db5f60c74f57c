from argparse import ArgumentParser
from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.problems import Problem, gettext_noop
from portal.logins.models import User
from portal.management.base import TanebiCommand
from portal.oversight import second_person
from portal.oversight.models import Approval
from portal.oversight.trail import record_command

_SWITCHED = {
    "on": _("Second approvals are switched on."),
    "off": _("Second approvals are switched off."),
}


class Command(TanebiCommand):
    help = "Switch second approvals off or on, or vouch that a login is a separate person."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("action", choices=[*_SWITCHED, "vouch"])
        parser.add_argument("email", nargs="?", default="", help="the login to vouch for")
        parser.add_argument("--reason", required=True, help="it goes on the trail")

    @transaction.atomic
    def run(self, **options: Any) -> None:
        if options["action"] == "vouch":
            login, done = _vouch(options["email"]), _("The login counts as a person of its own.")
        else:
            second_person.switch(on=options["action"] == "on")
            login, done = None, _SWITCHED[options["action"]]
        record_command(done, login, options["reason"])
        self.tell(str(done))


def _vouch(email: str) -> User:
    if (login := User.objects.filter(email=email.lower()).first()) is None:
        raise Problem(gettext_noop("No login has the address “%(email)s”."), email=email)
    second_person.vouch_for(login)
    asked = Approval.objects.filter(path=reverse("staff:vouch", args=[login.pk]), approved=None)
    asked.update(approved=False, lapsed=True)
    return login
