"""供給区域: whether an address is in a supply area that is given town by town."""

import re
from enum import StrEnum
from functools import cached_property
from typing import Literal

from contracts.terms.values import Section, Slug, Text
from core.text import fold

# Spellings that differ between the terms, the post office and what people type.
_VARIANTS = str.maketrans("ヶがヵのッ之淵曾洲檜", "ケケケノツノ渕曽州桧")
_NUMERALS = {numeral: str(n) for n, numeral in enumerate("一二三四五六七八九十", 1)}
_CHOME = re.compile(f"([{''.join(_NUMERALS)}])丁目")


class Reach(StrEnum):
    INSIDE = "inside"
    # The boundary is given in words, so a person must look at a map.
    ASK = "ask"
    OUTSIDE = "outside"


def _plain(text: str) -> str:
    text = "".join(fold(text).split()).replace("大字", "").translate(_VARIANTS)
    return _CHOME.sub(lambda found: f"{_NUMERALS[found[1]]}丁目", text)


class SupplyArea(Section):
    # With its prefecture. A prefecture alone stands for all its cities.
    city: Text
    # Empty for every plan of the edition.
    plans: tuple[Slug, ...] = ()
    # Names with spaces between them. "本町1・2丁目" is those two 丁目 only.
    towns: str = ""
    in_part: str = ""
    elsewhere: Literal["inside", "ask", "outside"] = "outside"

    @cached_property
    def _towns(self) -> set[tuple[str, str]]:
        listed = set()
        for town in map(_plain, self.towns.split()):
            found = re.fullmatch(r"(\D+)([0-9・]+)丁目", town)
            name, numbers = found.groups() if found else (town, "")
            listed |= {(name, number) for number in numbers.split("・")}
        return listed

    def holds_city_of(self, address: str) -> bool:
        return _plain(address).startswith(_plain(self.city))

    def reach(self, address: str) -> Reach:
        rest = _plain(address).removeprefix(_plain(self.city))
        name, number = re.split(r"[0-9字]", rest)[0], re.search(r"[0-9]+(丁目)?", rest)
        chome = number[0].removesuffix("丁目") if number else ""
        in_part = name in map(_plain, self.in_part.split())
        # Where the rest of a town is in doubt, 3-1 may be a lot and not a 丁目.
        is_chome = not in_part or bool(number and number[1])
        if (name, "") in self._towns or (is_chome and (name, chome) in self._towns):
            return Reach.INSIDE
        if in_part or any(name == town for town, _ in self._towns):
            return Reach.ASK
        return Reach(self.elsewhere)
