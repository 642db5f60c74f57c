from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from portal.management.base import TanebiCommand, opened
from portal.operations.backups import back_up


class Command(TanebiCommand):
    help = "Write the whole database to a file."
    # It must also work before an upgrade's migrations are run.
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def run(self, **options: Any) -> None:
        # Written aside, so that a failure cannot spoil the last good backup.
        draft = Path(f"{options['file']}.part")
        try:
            with opened(str(draft), "wb") as file:
                draft.chmod(0o600)
                back_up(file)
            draft.rename(options["file"])
        finally:
            draft.unlink(missing_ok=True)
