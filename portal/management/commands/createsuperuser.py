"""Django's `createsuperuser`, put on the trail."""

from typing import Any

from django.contrib.auth.management.commands import createsuperuser
from django.utils.translation import gettext_lazy as _

from portal.logins.models import User
from portal.oversight.trail import record_command


class Command(createsuperuser.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        superusers = User.objects.filter(is_superuser=True)
        before = list(superusers.values_list("pk", flat=True))
        super().handle(*args, **options)
        for login in superusers.exclude(pk__in=before):
            record_command(_("Made a superuser"), login)
