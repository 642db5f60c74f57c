from typing import Any

from django.db import connections

from portal.celery import app
from portal.management.base import TanebiCommand


class Command(TanebiCommand):
    help = "Run Celery beat, which prompts the scheduled work."

    def run(self, **options: Any) -> None:
        connections.close_all()
        app.start(["--quiet", "beat", "--loglevel=WARNING"])
