"""What the commands share: their language, their errors and their options."""

import io
import os
import signal
import stat
import sys
import tempfile
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import IO, Any, TypeVar

from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from contracts.models import Retailer
from contracts.terms import files as terms_files
from core import progress
from core.meanwhile import quick_turns
from core.problems import Problem, gettext_noop
from core.tables import cells, limits
from core.tables.encodings import ENCODINGS
from core.tables.importing import Importer, Rejects, Report, import_file
from core.tables.writer import csv_lines
from core.wording import say
from portal.management.watching import Watcher
from portal.operations.installation import require_ready
from portal.oversight.models import Deed
from portal.oversight.trail import record_command
from portal.overview import own_version

T = TypeVar("T")


class TanebiCommand(BaseCommand):
    # They would cost every command most of a second. `tanebi check` runs them.
    requires_system_checks = ()
    needs_database = True
    imports_a_file = False
    # Either puts the command on the trail. The second does what staff could not do alone.
    gives_personal_data = passes_approval = False

    def run_from_argv(self, argv: list[str]) -> None:
        try:
            super().run_from_argv(argv)
        except KeyboardInterrupt:
            with translation.override(_language()):
                self.tell(_("Interrupted."))
                # It may have come just after the commit.
                if self.imports_a_file:
                    self.tell(_("None of the file is half stored. Importing it again is safe."))
            sys.exit(128 + signal.SIGINT)

    def handle(self, *args: Any, **options: Any) -> None:
        with translation.override(_language()):
            try:
                if self.needs_database:
                    require_ready()
                self._record(options)
                with progress.shown_by(self._watcher):
                    self.run(**options)
            except Problem as problem:
                raise CommandError(say(problem)) from problem
            except OperationalError as error:
                message = _("The database failed: %(error)s Check DATABASE_URL and the server.")
                raise CommandError(message % {"error": error}) from error
            finally:
                self._watcher.clear()

    @cached_property
    def _watcher(self) -> Watcher:
        return Watcher(sys.stderr)

    def get_version(self) -> str:
        return own_version()

    def _record(self, options: dict[str, Any]) -> None:
        """Beforehand, since part of an answer may be read though the rest fails."""
        if self.gives_personal_data or (self.passes_approval and not options.get("dry_run")):
            kind = Deed.Kind.LOOK if self.gives_personal_data else Deed.Kind.CHANGE
            given = (str(options[name]) for name in ("what", "kind", "file") if options.get(name))
            name = self.__module__.rpartition(".")[2]
            record_command(
                f"tanebi {name}",
                reason=" ".join(given).encode(errors="replace").decode(),
                kind=kind,
            )

    def run(self, **options: Any) -> None:
        raise NotImplementedError

    def tell(self, message: str) -> None:
        """Progress goes to standard error, so that standard output is only data."""
        self._watcher.clear()
        self.stderr.write(message, style_func=str)

    def print_csv(self, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        for part in csv_lines(headings, rows):
            self._watcher.clear()
            self.stdout.write(part, ending="")

    def print_bytes(self, parts: Iterable[bytes], encoding: str) -> None:
        """A caller that has given a stream of text gets the text."""
        binary = getattr(self.stdout, "buffer", None)
        for part in parts:
            if binary:
                binary.write(part)
            else:
                self.stdout.write(part.decode(encoding), ending="")


def _language() -> str:
    locale = os.environ.get("LC_ALL") or os.environ.get("LANG", "")
    return "ja" if locale.startswith("ja") else "en"


def argument(parse: Callable[[str], T]) -> Callable[[str], T]:
    """Reads an argument as a cell of a file is read."""

    def read(text: str) -> T:
        try:
            return parse(text)
        except Problem as problem:
            raise ArgumentTypeError(str(problem)) from None

    return read


def date_argument(text: str) -> date:
    return argument(cells.day)(text)


def retailer_called(code: str) -> Retailer:
    retailers = {each.code: each for each in Retailer.objects.all()}
    if code not in retailers:
        raise Problem(
            gettext_noop("“%(cell)s” is not known here. Use one of: %(options)s."),
            cell=code,
            options=", ".join(retailers),
        )
    return retailers[code]


def add_business_date(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--on",
        type=date_argument,
        default=timezone.localdate(),
        metavar="DATE",
        help="the business date (default: today in Japan)",
    )


def add_file(parser: ArgumentParser) -> None:
    parser.add_argument("file", help="CSV, TSV or a workbook; - for standard input")
    parser.add_argument("--encoding", choices=ENCODINGS, help="when it is not detected rightly")


@contextmanager
def opened(
    name: str, mode: str = "rb", *, most_piped: int = limits.MAX_BYTES, is_table: bool = False
) -> Iterator[IO[bytes]]:
    """A pipe is limited here, as it comes. A file's reader can see its size, and limits that."""
    try:
        file = sys.stdin.buffer if name == "-" else Path(name).open(mode)  # noqa: SIM115
    except OSError as error:
        raise cannot_open(name, error) from None
    with file:
        if "r" not in mode or _has_an_end(file):
            yield file
            return
        # A file is read more than once, which a pipe does not allow.
        with tempfile.TemporaryFile() as copy:
            try:
                _spool(file, copy, most_piped, is_table)
            except OSError as error:
                raise cannot_open(name, error) from None
            yield copy


def cannot_open(name: str, error: OSError) -> Problem:
    return Problem(
        gettext_noop("%(name)s cannot be opened: %(error)s."), name=name, error=error.strerror
    )


def _has_an_end(file: IO[bytes]) -> bool:
    """A device can seek, and still go on for ever."""
    try:
        return stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    except io.UnsupportedOperation:
        return file.seekable()


def _spool(pipe: IO[bytes], copy: IO[bytes], most: int, is_table: bool) -> None:
    lines = 0
    while block := pipe.read(1 << 20):
        if copy.tell() + len(block) > most:
            raise Problem(
                gettext_noop("What comes through the pipe is over the limit of %(most)s."),
                most=f"{most >> 20} MB" if most >> 20 else f"{most // 1000} kB",
            )
        if is_table:
            lines += block.count(b"\n")
            limits.check_rows(lines - 1)
        copy.write(block)
    copy.seek(0)


def read_terms_file(name: str, stored: Container[str] = ()) -> str:
    with opened(name, most_piped=terms_files.MOST_BYTES) as file:
        return terms_files.read_new(file, name, stored)


class ImportCommand(TanebiCommand):
    imports_a_file = True
    most_bytes = limits.MAX_BYTES
    importer: type[Importer]

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_file(parser)
        parser.add_argument("--dry-run", action="store_true", help="check, and store nothing")
        parser.add_argument("--skip-bad-rows", action="store_true", help="store the good rows")
        parser.add_argument("--rejects", metavar="FILE", help="write the bad rows here, to mend")

    def run(self, **options: Any) -> None:
        rejects = Rejects() if options["rejects"] else None
        if rejects:
            # Found out before anything is stored. Appending spares a file that is also the input.
            with opened(options["rejects"], "ab"):
                pass
        with opened(options["file"], most_piped=self.most_bytes, is_table=True) as file:
            report = self.read(
                file,
                encoding=options["encoding"],
                dry_run=options["dry_run"],
                skip_bad_rows=options["skip_bad_rows"],
                on_reject=rejects.add if rejects else None,
            )
        if options["dry_run"]:
            self._preview(report)
        for line in *report.notes, *report.problems:
            self.tell(line)
        if rejects:
            with opened(options["rejects"], "wb") as out:
                out.writelines(line.encode() for line in rejects.lines(report.headings))
        if not report.rejected:
            self.tell(report.summary)
        elif options["skip_bad_rows"] or options["dry_run"]:
            raise CommandError(report.summary)
        else:
            hint = _("Mend those rows, or pass --skip-bad-rows to store the others.")
            raise CommandError(f"{report.summary} {hint}")

    def read(self, file: IO[bytes], **options: Any) -> Report:
        with quick_turns():
            return import_file(file, self.importer(), **options)

    def _preview(self, report: Report) -> None:
        self.tell(_("Read as %(format)s. The first rows:") % {"format": report.format})
        self.tell("".join(csv_lines(report.headings, report.first_rows)))
