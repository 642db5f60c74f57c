"""The cells of an xlsx workbook, as text."""

import re
import zipfile
import zlib
from collections.abc import Generator, Iterator
from datetime import date
from typing import IO

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from core.problems import Problem, gettext_noop
from core.tables import limits

_DAMAGE = CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError
_CELL_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]{1,12})""")


def open_sheets(file: IO[bytes]) -> Iterator[CalamineSheet]:
    try:
        _check_size(file)
        file.seek(0)
        workbook = CalamineWorkbook.from_filelike(file)
        for sheet in workbook.sheets_metadata:
            if sheet.visible == SheetVisibleEnum.Visible:
                yield workbook.get_sheet_by_name(sheet.name)
    except Problem:
        raise
    except _DAMAGE as error:
        raise Problem(
            gettext_noop("The workbook cannot be opened. Save it again as xlsx or CSV.")
        ) from error


def sheet_rows(sheet: CalamineSheet) -> Generator[list[str]]:
    if sheet.height:
        for row in sheet.iter_rows():
            yield [_text(value) for value in row]


def _check_size(file: IO[bytes]) -> None:
    """The library allocates a sheet's whole rectangle, so one far-off cell can exhaust memory."""
    with zipfile.ZipFile(file) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.check_workbook(unpacked, 0)
        for member in archive.infolist():
            with archive.open(member) as part:
                _check_extent(part)


def _check_extent(part: IO[bytes]) -> None:
    width = height = 0
    block = b""
    while more := part.read(1 << 20):
        block = block[-40:] + more
        if places := _CELL_PLACE.findall(block):
            columns, rows = map(set, zip(*places, strict=True))
            width = max(width, *map(_column_number, columns))
            height = max(height, *map(int, rows))
            limits.check_workbook(0, width * height)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**n for n, letter in enumerate(reversed(letters[:8].upper())))


def _text(value: object) -> str:
    if isinstance(value, float):
        # Excel keeps 15 digits. Anything longer comes out with an exponent, and is refused.
        return f"{value:.15G}"
    return value.isoformat() if isinstance(value, date) else str(value)
