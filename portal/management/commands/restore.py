from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from portal.management.base import TanebiCommand, opened
from portal.operations.backups import restore


class Command(TanebiCommand):
    help = "Load a backup into an empty database."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file")

    def run(self, **options: Any) -> None:
        with opened(options["file"]) as file:
            file.seek(0)
            restore(file)
        self.tell(_("It is restored. Now run: tanebi setup, and then tanebi verify"))
