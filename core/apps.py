from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from core import trigger_registry

# Here, since Django loads every app before any model.
trigger_registry.index_it()


class CoreConfig(AppConfig):
    name = "core"
    verbose_name = _("System")
