from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PortalConfig(AppConfig):
    name = "portal"
    verbose_name = _("System")

    def ready(self) -> None:
        import_module("portal.logins.receivers")
        import_module("portal.oversight.sign_ins").listen()
