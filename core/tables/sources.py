"""A file of any supported kind, as rows of text."""

import csv
import io
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from functools import partial
from inspect import GEN_CLOSED, getgeneratorstate
from typing import IO

from core.problems import Problem, gettext_noop
from core.tables import limits, workbooks
from core.tables.encodings import find_encoding

_DELIMITERS = ",\t;|"
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Grid:
    """One way to read a file: a sheet, or its text cut at one delimiter."""

    format: str
    rows: Callable[[], Generator[list[str]]]


def grids(file: IO[bytes], encoding: str | None = None) -> Iterator[Grid]:
    """Every reading of the file. The right one is the one whose headings are recognised."""
    limits.check_bytes(file.seek(0, io.SEEK_END))
    file.seek(0)
    magic = file.read(4)
    if magic == _OLD_OFFICE:
        raise Problem(
            gettext_noop(
                "This is an xls workbook, or one with a password. Save it as plain xlsx or CSV."
            )
        )
    if magic == _ZIP:
        for sheet in workbooks.open_sheets(file):
            yield Grid("xlsx", partial(workbooks.sheet_rows, sheet))
        return
    limits.check_rows(_count_lines(file) - 1)
    encoding = find_encoding(file, encoding)
    for delimiter in _DELIMITERS:
        yield Grid(encoding, partial(_text_rows, file, encoding, delimiter))


def _count_lines(file: IO[bytes]) -> int:
    file.seek(0)
    blocks = iter(lambda: file.read(1 << 20), b"")
    return sum(block.count(b"\n") or block.count(b"\r") for block in blocks)


def _text_rows(file: IO[bytes], encoding: str, delimiter: str) -> Generator[list[str]]:
    file.seek(0)
    text = io.TextIOWrapper(file, "utf-8-sig" if encoding == "utf-8" else encoding, newline="")
    lines, first_line = _lines(text), 1
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            # A row needs the end of the file only when a quote has swallowed all that follows.
            if getgeneratorstate(lines) == GEN_CLOSED:
                raise csv.Error
            yield row
            first_line = reader.line_num + 1
    except csv.Error as error:
        raise Problem(
            gettext_noop("Near line %(line)s a cell never ends. Look for an unclosed quote."),
            line=first_line,
        ) from error
    finally:
        # Otherwise the wrapper would close the caller's file.
        if not file.closed:
            text.detach()


def _lines(text: IO[str]) -> Generator[str]:
    number = 0
    while line := text.readline(limits.MAX_LINE_CHARACTERS):
        number += 1
        if len(line) == limits.MAX_LINE_CHARACTERS:
            raise Problem(
                gettext_noop("Line %(line)s is over the limit of %(most)s characters."),
                line=number,
                most=f"{limits.MAX_LINE_CHARACTERS:,}",
            )
        yield line
