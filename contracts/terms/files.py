"""Reading terms files, and saying what is wrong with one."""

import json
import tomllib
from collections.abc import Container
from decimal import Decimal
from functools import cache, lru_cache
from pathlib import Path
from typing import IO

import tomli_w

from contracts.terms.checking import checked, spelt
from contracts.terms.edition import Edition
from contracts.terms.formats import Table
from core.fonts import check_printable
from core.problems import Problem, Problems, gettext_noop

SHIPPED = Path(__file__).parent / "editions"
MOST_BYTES = 200_000


def parse_edition(source: str, name: str = "terms") -> Edition:
    try:
        return _parsed(source)
    except Problems as problems:
        found = [(f"{name} {place}".strip(), each) for place, each in problems.found]
        raise Problems(found) from None


@lru_cache(maxsize=256)
def _parsed(source: str) -> Edition:
    """By its text alone, so that a shipped file and its stored copy are read once."""
    edition, mistakes = checked(table_in(source, ""))
    if edition is None:
        raise Problems([(spelt(place), each) for place, each in mistakes])
    return edition


def table_in(source: str, name: str = "terms") -> Table:
    try:
        return tomllib.loads(source, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        problem = Problem(gettext_noop("This is not valid TOML: %(error)s"), error=error)
        raise Problems([(name, problem)]) from None


def decode(content: bytes, name: str) -> str:
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        problem = Problem(gettext_noop("Save the file as UTF-8."))
        raise Problems([(name, problem)]) from None


def read_new(file: IO[bytes], name: str, stored: Container[str] = ()) -> str:
    """One that is coming in, whose names and titles are going to be printed."""
    source = _read(file, name)
    in_values = set() if source in stored else _characters_in_values(source)
    for number, line in enumerate(source.split("\n"), 1):
        try:
            check_printable("".join(each if each in in_values else " " for each in line))
        except Problem as problem:
            raise Problems([(f"{name}:{number}", problem)]) from None
    return source


def _characters_in_values(source: str) -> set[str]:
    """A comment is never printed. Bad TOML is left for `parse_edition` to explain."""
    try:
        return set(json.dumps(tomllib.loads(source), default=str, ensure_ascii=False))
    except tomllib.TOMLDecodeError:
        return set()


def _read(file: IO[bytes], name: str) -> str:
    content = file.read(MOST_BYTES + 1)
    if len(content) > MOST_BYTES:
        too_large = gettext_noop("This is too large to be a terms file: the limit is %(most)s kB.")
        raise Problems([(name, Problem(too_large, most=MOST_BYTES // 1000))])
    return decode(content, name)


def read_folder(folder: Path) -> dict[str, str]:
    """The text of each terms file, by file name."""
    paths = sorted(folder.glob("*.toml"))
    if not paths:
        raise Problem(gettext_noop("There is no .toml terms file in %(folder)s."), folder=folder)
    sources = {}
    for path in paths:
        with path.open("rb") as file:
            sources[path.name] = _read(file, path.name)
    return sources


def load_folder(folder: Path = SHIPPED) -> list[Edition]:
    return [parse_edition(source, name) for name, source in read_folder(folder).items()]


def is_shipped(edition: Edition) -> bool:
    return edition.digest in _shipped_digests()


@cache
def _shipped_digests() -> frozenset[str]:
    return frozenset(edition.digest for edition in load_folder())


def to_toml(table: Table) -> str:
    return tomli_w.dumps(table)
