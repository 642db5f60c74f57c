"""A statement of the terms in words, with the clause that it rests on."""

from typing import NamedTuple

from core import wording


class Line(NamedTuple):
    words: str
    clause: str | None = None

    def __str__(self) -> str:
        return f"{self.words}（{wording.clause(self.clause)}）" if self.clause else self.words


class Matter(NamedTuple):
    label: str
    lines: list[Line]
