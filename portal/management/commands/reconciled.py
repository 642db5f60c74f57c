from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from core import pause
from core.problems import Problem, gettext_noop
from core.tables import cells
from portal.logins.models import User
from portal.management.base import TanebiCommand
from portal.oversight.models import Deed


class Command(TanebiCommand):
    help = "Say that the books are reconciled after a restore, so that mail and money move again."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--by", required=True, metavar="EMAIL", help="your staff login")
        parser.add_argument("--note", required=True, help="what was done to reconcile")
        parser.add_argument(
            "--withhold-mail",
            action="store_true",
            help="do not send the mail that was waiting in the backup",
        )

    def run(self, **options: Any) -> None:
        user = User.objects.filter(email__iexact=options["by"], is_staff=True).first()
        if user is None or not user.has_perm("core.lift_pause"):
            raise Problem(
                gettext_noop("%(email)s is not a staff login that may lift the pause."),
                email=options["by"],
            )
        note = cells.text(200)(options["note"])
        with transaction.atomic(), translation.override(settings.LANGUAGE_CODE):
            pause.lift(user.email, note, withhold_mail=options["withhold_mail"])
            Deed.objects.create(by=user, title=_("Lift the pause"), reason=note)
        self.tell(_("The pause is lifted."))
