"""Limits well above real use, checked before any row is read."""

from core.problems import Problem, gettext_noop

MAX_ROWS = 2_000_000
MAX_BYTES = 1 << 30
MAX_LINE_CHARACTERS = 100_000
# A workbook is read whole into memory, unlike a text file.
MAX_UNPACKED_BYTES = 200 << 20
MAX_WORKBOOK_CELLS = 10_000_000


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise Problem(
            gettext_noop("The file is over the limit of %(most)s rows. Split it."),
            most=f"{MAX_ROWS:,}",
        )


def check_bytes(count: int) -> None:
    if count > MAX_BYTES:
        raise Problem(
            gettext_noop("The file is over the limit of %(most)s MB. Split it."),
            most=MAX_BYTES >> 20,
        )


def check_workbook(unpacked_bytes: int, cells: int) -> None:
    if unpacked_bytes > MAX_UNPACKED_BYTES or cells > MAX_WORKBOOK_CELLS:
        raise Problem(
            gettext_noop(
                "The workbook is too large: the limit is %(megabytes)s MB unpacked and"
                " %(cells)s cells. Save the sheet as CSV."
            ),
            megabytes=MAX_UNPACKED_BYTES >> 20,
            cells=f"{MAX_WORKBOOK_CELLS:,}",
        )
