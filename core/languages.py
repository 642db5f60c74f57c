"""Words that are stored, and must read well later in either language."""

from collections.abc import Callable, Iterable, Mapping

from django.conf import settings
from django.utils import translation


def in_every_language(write: Callable[[], Iterable[object]]) -> dict[str, list[str]]:
    words = {}
    for code, _ in settings.LANGUAGES:
        with translation.override(code):
            words[code] = [str(line) for line in write() if line]
    return words


def in_this_language(words: Mapping[str, list[str]]) -> list[str]:
    return words.get(translation.get_language() or "") or words[settings.LANGUAGE_CODE]
