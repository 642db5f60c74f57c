"""Finds a table's headings and turns its rows into values."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from itertools import chain, islice, pairwise
from typing import IO, Any, NamedTuple

from django.utils.translation import gettext as _

from core.problems import Problem, gettext_noop
from core.tables import limits
from core.tables.columns import Column
from core.tables.headings import Vocabulary, refuse_scale
from core.tables.non_records import cancellation_test, is_total, may_be_total
from core.tables.sheets import BareNumber, Covered, Lettered
from core.tables.sources import Grid, grids
from core.tables.workbooks import VALUES_ONLY

_TITLE_ROWS = 30
_CUT_FIGURE = re.compile(r"[^0-9]?[0-9]{1,3},[0-9]{3}(?:\.[0-9]+)?円?")
_POINT_OR_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")
_FAILED_FORMULA = re.compile(r"#(?:N/A|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC)!|NAME\?|##+|=.*)")
_WRAPPED = re.compile(r"""#?="([^"]*)"|'([-+=@0-9].*)""", re.DOTALL)
_PADDING = " \t\r\n\u3000\xa0\ufeff\u200b\x1a"


@dataclass(slots=True)
class Row:
    number: int
    cells: list[str]
    values: dict[str, Any]
    problems: list[tuple[str, Problem]] = field(default_factory=list)

    def __getitem__(self, column: str) -> Any:
        return self.values[column]

    def reject(self, column: str, problem: Problem) -> None:
        self.problems.append((column, problem))

    def reject_instead(self, column: str, problem: Problem) -> None:
        """For the cause of whatever else was found wrong with that cell."""
        self.problems = [each for each in self.problems if each[0] != column]
        self.reject(column, problem)

    def checked(self) -> "_Checking":
        """A bad cell found in this block rejects the row."""
        return _Checking(self)


@dataclass(slots=True)
class _Checking:
    """Not `contextmanager`, whose cost would show in a file of a million rows."""

    row: Row

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> bool:
        if isinstance(error, BadCell):
            self.row.reject(error.column, error)
        return isinstance(error, BadCell)


class BadCell(Problem):
    """A problem with one column of the row in hand."""

    def __init__(self, column: str, template: str, /, **values: object) -> None:
        super().__init__(template, **values)
        self.column = column


class MissingColumns(Problem):
    def __init__(self, missing: Sequence[Column], unknown: list[str]) -> None:
        # In the row that looks most like the headings: those that mean nothing to us.
        self.unknown = unknown
        super().__init__(
            gettext_noop("The heading row lacks these columns: %(columns)s. Add them."),
            columns=", ".join(
                c.title if c.title != c.name else " / ".join((c.name, *c.headings[:1]))
                for c in missing
            ),
        )


@contextmanager
def in_column(column: str) -> Iterator[None]:
    """Any problem in this block is that column's."""
    try:
        yield
    except Problem as problem:
        raise BadCell(column, problem.template, **problem.values) from None


class _Header(NamedTuple):
    grid: Grid
    # Of its last row.
    number: int
    headings: list[str]
    # As they stand in the file: one row, or two.
    rows: list[list[str]]
    titles: list[list[str]]
    # With any empty cells at its end.
    width: int


class Table:
    def __init__(
        self, file: IO[bytes], columns: Sequence[Column], encoding: str | None = None
    ) -> None:
        self.columns = columns
        self._vocabulary = Vocabulary(columns)
        self._needed = [column for column in columns if column.required or column.expected]
        self._header = self._find_header(file, encoding)
        self.format, self.headings = self._header.grid.format, self._header.headings
        limits.check_columns(len(self.headings), self._header.number)
        for title in self._header.titles:
            refuse_scale(title)
        self._places = self._match(self.headings)
        ignored = {n: each for n, each in enumerate(self.headings) if n not in self._places}
        self.ignored_headings = list(filter(None, ignored.values()))
        self._refuse_misfits(self.headings, list(columns))
        self._marks = {n: test for n, each in ignored.items() if (test := cancellation_test(each))}
        self._figures = [n for n, c in self._places.items() if c.unit or c.digits_only]
        self._totals: list[int] = []
        self._bare: dict[str, int] = {}

    def __iter__(self) -> Iterator[Row]:
        defaults = {column.name: column.default for column in self.columns}
        self._totals.clear()
        rows = enumerate(self._header.grid.rows(), 1)
        for number, raw in islice(rows, self._header.number, None):
            cells = [_clean(cell) for cell in raw]
            # Joined files repeat their headings.
            if any(cells) and _trimmed(cells) not in self._header.rows:
                row = self._parse(Row(number, cells, defaults.copy()), raw)
                if not row.problems or self._is_record(row):
                    self._check_is_no_total(row)
                    yield row

    def notes(self) -> list[str]:
        """What was passed over or may have been lost, among the rows that have been read."""
        notes = []
        if self.format in VALUES_ONLY:
            words = _(
                "In %(kind)s, merged cells and failed formulas are read as empty, and zeros that"
                " a format adds are lost. If the table has any, save it as xlsx."
            )
            notes.append(words % {"kind": self.format})
        if len(self._header.rows) > 1:
            words = _("Row %(row)s was read as part of the headings.")
            notes.append(words % {"row": self._header.number})
        if self._totals:
            rows = ", ".join(map(str, self._totals[:5])) + "…" * (len(self._totals) > 5)
            notes.append(_("Rows of totals were left out: %(rows)s.") % {"rows": rows})
        words = _(
            "Column %(column)s holds numbers and not text, as in row %(row)s. If any began with"
            " zeros, Excel has dropped them: format the column as text and enter them again."
        )
        return notes + [words % {"column": name, "row": row} for name, row in self._bare.items()]

    def _parse(self, row: Row, raw: list[str]) -> Row:
        cells, width = row.cells, len(self.headings)
        if len(cells) < width:
            cells.extend([""] * (width - len(cells)))
        if self._header.grid.is_sheet:
            for place in self._figures:
                if place < len(raw) and isinstance(cell := raw[place], Lettered):
                    cells[place] = cell.digits
        _fill(row, self._places.items())
        if self._header.grid.is_sheet:
            self._check_sheet_cells(row, raw)
        elif len(cells) > self._header.width and self._has_slipped(cells):
            problem = Problem(
                gettext_noop(
                    "The row has more cells than there are headings."
                    " Put quotes around a value that holds a comma."
                )
            )
            row.problems.insert(0, (self.headings[-1], problem))
        if self._header.grid.delimiter == ";":
            self._check_points(row)
        for place, is_cancelled in self._marks.items():
            if cells[place] and is_cancelled(cells[place]):
                row.problems.insert(0, (self.headings[place], _cancelled(cells[place])))
        return row

    def _check_is_no_total(self, row: Row) -> None:
        if self._figures and may_be_total(row.cells):
            problem = gettext_noop("This looks like a row of totals. Delete it.")
            row.problems[:] = [(self._places[self._figures[0]].name, Problem(problem))]

    def _has_slipped(self, cells: list[str]) -> bool:
        """Extra cells that are empty do no harm, unless a comma has cut a figure such as 1,030."""
        return any(cells[len(self.headings) :]) or any(
            column.unit and _CUT_FIGURE.fullmatch(",".join(cells[place : place + 2]))
            for place, column in self._places.items()
        )

    def _check_points(self, row: Row) -> None:
        """Excel saves with semicolons in the countries that write a thousand as 1.000."""
        for place, column in self._places.items():
            if column.unit and _POINT_OR_THOUSANDS.fullmatch(cell := row.cells[place]):
                problem = gettext_noop(
                    "In a file with semicolons, “%(cell)s” could be thousands or decimals."
                    " Remove a point that marks thousands, or save the file with commas."
                )
                row.reject_instead(column.name, Problem(problem, cell=cell))

    def _check_sheet_cells(self, row: Row, raw: list[str]) -> None:
        for place, column in self._places.items():
            cell = raw[place] if place < len(raw) else ""
            if isinstance(cell, Covered):
                problem = gettext_noop(
                    "It is merged with the cell above. Unmerge them, and fill in each row."
                )
                row.reject_instead(column.name, Problem(problem))
            elif column.keeps_zeros and isinstance(cell, BareNumber):
                self._bare.setdefault(column.name, row.number)

    def _is_record(self, row: Row) -> bool:
        """Of a row that cannot be read as one."""
        cells = _trimmed(row.cells)
        if is_total(cells):
            self._totals.append(row.number)
            return False
        if self._vocabulary.column(cells[0]) and not self._absent(cells):
            if self._match(cells) == self._places:
                return False
            raise Problem(
                gettext_noop(
                    "Row %(row)s starts another table, with other headings. Give each its own file."
                ),
                row=row.number,
            )
        return True

    def _find_header(self, file: IO[bytes], encoding: str | None) -> _Header:
        self._nearest, self._fullest = list[str](), list[str]()
        headers = filter(None, map(self._header_in, grids(file, encoding)))
        first = next(headers, None)
        if first is None:
            self._refuse_misfits(self._nearest, self._needed)
            likeliest = filter(None, self._nearest or self._fullest)
            unknown = [each for each in likeliest if not self._vocabulary.column(each)]
            raise MissingColumns(self._absent(self._nearest), unknown)
        if first.grid.is_sheet and next(headers, None):
            raise Problem(
                gettext_noop("More than one sheet has these headings. Put the rows on one sheet.")
            )
        return first

    def _header_in(self, grid: Grid) -> _Header | None:
        titles: list[list[str]] = []
        with closing(grid.rows()) as rows:
            pairs = pairwise(chain(rows, [[]]))
            for number, (raw, following) in enumerate(islice(pairs, _TITLE_ROWS), 1):
                top, below = (_trimmed(list(map(_clean, each))) for each in (raw, following))
                both = self._stacked(top, below)
                headings = both or top
                if not self._absent(headings):
                    own = [top, below] if both else [top]
                    width = max(len(raw), len(headings))
                    return _Header(grid, number + len(own) - 1, headings, own, titles, width)
                self._nearest = min(self._nearest, headings, key=lambda h: len(self._absent(h)))
                self._fullest = max(self._fullest, top, key=lambda row: sum(map(bool, row)))
                titles.append(top)
        return None

    def _stacked(self, top: list[str], below: list[str]) -> list[str] | None:
        if not any(map(self._vocabulary.column, top)) or not self._absent(below):
            return None
        if not self._absent(top):
            places = [(n, c) for n, c in enumerate(map(self._vocabulary.column, top)) if c]
            if not _fill(Row(0, below + [""] * len(top), {}), places).problems:
                return None
        return self._vocabulary.stacked(top, below)

    def _absent(self, headings: list[str]) -> list[Column]:
        present = [self._vocabulary.column(heading) for heading in headings if heading]
        return [column for column in self._needed if column not in present]

    def _refuse_misfits(self, headings: list[str], columns: list[Column]) -> None:
        """Unless another heading gives the column."""
        present = [self._vocabulary.column(heading) for heading in headings]
        unread = (heading for heading, c in zip(headings, present, strict=True) if c is None)
        for misfit in filter(None, map(self._vocabulary.misfit, unread)):
            if misfit.column in columns and misfit.column not in present:
                raise misfit.problem

    def _match(self, headings: list[str]) -> dict[int, Column]:
        places: dict[int, Column] = {}
        for place, heading in enumerate(headings):
            if column := self._vocabulary.column(heading):
                if column in places.values():
                    raise Problem(
                        gettext_noop("Two headings both mean %(column)s. Remove or rename one."),
                        column=column.name,
                    )
                places[place] = column
        return places


def record_rows(
    records: Iterable[Mapping[str, object]], columns: Sequence[Column]
) -> Iterator[Row]:
    """Rows that come from a form or the API, read by the same rules as a file's."""
    defaults, places = {column.name: column.default for column in columns}, list(enumerate(columns))
    for number, record in enumerate(records, 1):
        values = (record.get(column.name) for column in columns)
        cells = ["" if value is None else _clean(str(value)) for value in values]
        yield _fill(Row(number, cells, defaults.copy()), places)


def _fill(row: Row, places: Iterable[tuple[int, Column]]) -> Row:
    for place, column in places:
        if cell := row.cells[place]:
            try:
                if cell[0] == "#" or len(cell) > limits.MAX_CELL_CHARACTERS:
                    _check_is_value(cell)
                row.values[column.name] = column.parse(cell)
            except Problem as problem:
                row.reject(column.name, problem)
        elif column.required:
            row.reject(column.name, Problem(gettext_noop("It is empty. Fill it in.")))
    return row


def _check_is_value(cell: str) -> None:
    if len(cell) > limits.MAX_CELL_CHARACTERS:
        raise Problem(
            gettext_noop("It has %(count)s characters, far too many for this column."),
            count=f"{len(cell):,}",
        )
    if _FAILED_FORMULA.fullmatch(cell):
        raise Problem(
            gettext_noop(
                "“%(cell)s” is a formula that failed or was never worked out. Enter its value."
            ),
            cell=cell,
        )


def _cancelled(cell: str) -> Problem:
    return Problem(
        gettext_noop(
            "“%(cell)s” marks this row as cancelled. Remove it and any row that it cancels."
            " If that one is already stored, take it back in the admin."
        ),
        cell=cell[:50],
    )


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _clean(cell: str) -> str:
    """Without padding, or the ="…" and leading ' that keep a spreadsheet from converting it."""
    cell = cell.strip(_PADDING)
    if cell.startswith(("=", "'", "#=")) and (wrapped := _WRAPPED.fullmatch(cell)):
        return (wrapped[1] or wrapped[2] or "").strip(_PADDING)
    return cell
