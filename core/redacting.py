"""Taking names and numbers out of text, whatever their width, kana and spacing."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from core.personal import ANONYMOUS
from core.text import search_key

# Anything shorter would be found in other words.
_SHORTEST = 3
# A half-width voiced mark is a character of its own, and belongs to the one before it.
_LETTER = re.compile(".[ﾞﾟ\u3099\u309a]*", re.DOTALL)
_ASCII_WORD = re.compile("[0-9a-z]{2}")


class Redactor:
    """The time that a text takes does not grow with the number of words to look for."""

    def __init__(self, words: Iterable[str], spare: Callable[[str], bool]) -> None:
        """`spare` is asked of the search key of a word that was found."""
        self._keys = {key for key in map(search_key, words) if len(key) >= _SHORTEST}
        self._spare = spare
        self._lengths: dict[str, set[int]] = defaultdict(set)
        for key in self._keys:
            self._lengths[key[:_SHORTEST]].add(len(key))

    def redact(self, value: Any) -> Any:
        """A string, or each string in a JSON value."""
        if isinstance(value, dict):
            return {name: self.redact(each) for name, each in value.items()}
        if isinstance(value, list):
            return [self.redact(each) for each in value]
        if isinstance(value, str) and any(self._spans(search_key(value))):
            return self._without_words(value)
        return value

    def _spans(self, text: str) -> Iterator[tuple[int, int]]:
        for start in range(len(text)):
            for length in self._lengths.get(text[start : start + _SHORTEST], ()):
                if start + length <= len(text) and text[start : start + length] in self._keys:
                    yield start, start + length

    def _without_words(self, text: str) -> str:
        letters = _LETTER.findall(text)
        keys = [search_key(letter) for letter in letters]
        joined, places = "".join(keys), [n for n, key in enumerate(keys) for _each in key]
        for start, end in self._spans(joined):
            first, after = places[start], places[end - 1] + 1
            is_part = _runs_on(keys, first) or _runs_on(keys, after)
            if not is_part and not self._spare(joined[start:end]):
                letters[first:after] = [ANONYMOUS] + [""] * (after - first - 1)
        return "".join(letters)


def _runs_on(keys: list[str], place: int) -> bool:
    """Whether a longer number or mail address goes across this place."""
    return bool(place and _ASCII_WORD.fullmatch("".join(keys[place - 1 : place + 1])))
