import threading
from argparse import ArgumentParser
from importlib import import_module
from typing import Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import connections
from django.utils import translation
from gunicorn.app.base import BaseApplication

from core.problems import Problem, gettext_noop
from portal.management.base import TanebiCommand
from portal.operations.jobs import keep_watch
from portal.web.handler import Handler

_QUIET = {"handlers": [], "level": "WARNING", "propagate": True}
# An access log would hold addresses and secret links.
_LOGGING = settings.LOGGING | {"loggers": {"gunicorn.error": _QUIET, "gunicorn.access": _QUIET}}


class _Gunicorn(BaseApplication):
    def __init__(self, options: dict[str, object]) -> None:
        self._options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> object:
        # Django would import the views at each worker's first request.
        import_module(settings.ROOT_URLCONF)
        return Handler()


class Command(TanebiCommand):
    help = "Serve the portal, the admin and the API with gunicorn."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--bind", default="127.0.0.1:8000")
        parser.add_argument("--workers", type=int, default=2)

    def run(self, **options: Any) -> None:
        try:
            settings.SECRET_KEY  # noqa: B018
        except ImproperlyConfigured:
            raise Problem(gettext_noop("Set SECRET_KEY to a long random string.")) from None
        # Forked workers must not share this process's connection, or its language.
        connections.close_all()
        translation.deactivate()
        _Gunicorn(
            {
                "bind": options["bind"],
                "workers": options["workers"],
                "threads": 4,
                "preload_app": True,
                "post_worker_init": lambda _worker: threading.Thread(
                    target=keep_watch, daemon=True
                ).start(),
                "logconfig_dict": _LOGGING,
                "graceful_timeout": 10,
                "control_socket_disable": True,
            }
        ).run()
