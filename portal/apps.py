from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PortalConfig(AppConfig):
    name = "portal"
    verbose_name = _("System")

    def ready(self) -> None:
        # It needs the models.
        from portal.staff.oversight import sign_ins

        sign_ins.listen()
