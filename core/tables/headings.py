"""Which column a heading means. What it adds in brackets, or in a second row, can change that."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from core.problems import Problem, gettext_noop
from core.tables.columns import Column
from core.text import fold

_LONGEST = 200
_NOTE = re.compile(r"[(\[【](.*?)[)\]】]")
_NOISE = re.compile(r"[\s_\-*※\ufeff\u200b]")
_PUNCTUATION = re.compile(r"[\W_]")
# Words that say how to fill a column in, and leave its meaning alone.
_HINT = re.compile(
    r"単位|必須|任意|[半全]角|数[字値]|整数|文字列?|西暦|和暦|年月日?|日付|[0-9]+桁|今回|今月|当月"
    r"|小数点?(?:以下|第?[0-9]位)?(?:まで)?|切り?捨て?"
    r"|required|optional|current|units?|number|integer|text|date|y{2,4}[/.年]?mm?(?:[/.月]?dd?)?|hh:mm"
)
_OTHER_MEANING = re.compile(
    r"前[々回月年]|先月|昨年|次回|翌月|旧|変更前|予定|累計|合計|税抜|税別|[千万億]円|^[千万億]|千m3"
    r"|prev|prior|^last|^old|^next|planned|thousand|million|ドル|usd|\$"
)
_UNIT = re.compile(r"円|yen|jpy|m\^?3|立方メートル|kpa|トン|[日月年件桁th]")
_SCALE_IN_TITLE = re.compile(
    r"単位\W*(?:[千万億]|百万|1,?000)\w*|\((?:[千万億]|百万)(?:円|m3)\)|in(?:thousands|millions)"
)


class Misfit(NamedTuple):
    """A heading that would mean a column but for its note."""

    heading: str
    note: str
    column: Column

    @property
    def problem(self) -> Problem:
        if self.column.unit:
            template = gettext_noop(
                "The heading “%(heading)s” is not read as %(column)s, because of “%(note)s”."
                " Give that column's own figures in %(unit)s, under a heading with no note."
            )
        else:
            template = gettext_noop(
                "The heading “%(heading)s” is not read as %(column)s, because of “%(note)s”."
                " Add the right column, or remove the note if this is it."
            )
        unit = next(iter(self.column.unit), "")
        return Problem(
            template, heading=self.heading, note=self.note, column=self.column.name, unit=unit
        )


class Vocabulary:
    """The headings of one kind of table."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._known = {key(name): c for c in columns for name in (c.name, *c.headings)}

    def column(self, heading: str) -> Column | None:
        if len(heading) > _LONGEST:
            return None
        if exact := self._known.get(key(heading)):
            return exact
        name, notes = _parts(heading)
        # 氏名(カナ) is 氏名カナ, and 使用量(前回) is 前回使用量.
        for note in map(key, notes):
            joined = self._known.get(name + note) or self._known.get(note + name)
            if joined and all(self._fits(n, joined) for n in notes if key(n) != note):
                return joined
        return None if self.misfit(heading) else self._known.get(name)

    def misfit(self, heading: str) -> Misfit | None:
        name, notes = _parts(heading)
        if column := self._known.get(name):
            for note in notes:
                if not self._fits(note, column):
                    return Misfit(heading, note, column)
        return None

    def stacked(self, top: list[str], below: list[str]) -> list[str] | None:
        """The two rows as one, if the second holds only units or the parts of wide headings."""
        pairs = list(zip_longest(top, below, fillvalue=""))
        # A wide heading stands over its first part, and has nothing over the others.
        further = [not upper and bool(lower) for upper, lower in pairs] + [False]
        headings, wide = [], ""
        for place, (upper, lower) in enumerate(pairs):
            if not further[place]:
                wide = upper if lower and further[place + 1] else ""
            name = upper or wide
            if not lower or self._says_the_same(name, lower):
                headings.append(upper or lower)
            elif wide or _is_note(lower) or (name and not self.column(name) and lower.isalpha()):
                note = lower if _NOTE.fullmatch(fold(lower)) else f"({lower})"
                headings.append(name + note if name else lower)
            elif not name and self.column(lower):
                headings.append(lower)
            else:
                return None
        return headings if any(below) else None

    def _says_the_same(self, upper: str, lower: str) -> bool:
        column = self.column(upper)
        return upper == lower or (column is not None and column is self.column(lower))

    def _fits(self, note: str, column: Column) -> bool:
        """A wrong figure looks like a right one, so a quantity takes only notes that we know."""
        plain = key(note)
        if self._known.get(plain) is column:
            return True
        if column.span.ahead and plain in ("予定", "planned"):
            return True
        if not column.unit:
            return not _OTHER_MEANING.search(plain)
        for spelling in sorted(map(key, column.unit), key=len, reverse=True):
            plain = plain.replace(spelling, "")
        return not _PUNCTUATION.sub("", _HINT.sub("", plain))


def key(heading: str) -> str:
    return _NOISE.sub("", fold(heading)).casefold()


def refuse_scale(title: list[str]) -> None:
    """A line such as （単位：千円） above the headings changes every figure below them."""
    if found := _SCALE_IN_TITLE.search(key("".join(cell[:_LONGEST] for cell in title))):
        raise Problem(
            gettext_noop(
                "Above the headings it says “%(note)s”. Give the figures in full, and delete that."
            ),
            note=found[0],
        )


def _parts(heading: str) -> tuple[str, list[str]]:
    plain = fold(heading[:_LONGEST])
    return key(_NOTE.sub("", plain)), _NOTE.findall(plain)


def _is_note(cell: str) -> bool:
    plain = key(cell[:_LONGEST])
    if _NOTE.fullmatch(plain) or (_OTHER_MEANING.match(plain) and not plain[0].isdigit()):
        return True
    return not _PUNCTUATION.sub("", _UNIT.sub("", _HINT.sub("", plain)))
