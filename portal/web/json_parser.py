"""JSON that the serializers can safely be given."""

import math
import re
from collections.abc import Mapping
from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser

_DEEPEST = 20
_HALF_A_CHARACTER = re.compile(r"[\ud800-\udfff]")


class PlainJSONParser(JSONParser):
    """NUL is left to the fields, so that it costs a batch only the row that holds it."""

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        try:
            data = super().parse(stream, media_type, parser_context)
        except RecursionError:
            raise _too_deep() from None
        _check(data, _DEEPEST)
        return data


def _check(value: object, levels_left: int) -> None:
    if isinstance(value, str) and _HALF_A_CHARACTER.search(value):
        raise ParseError(_("The JSON holds half of a surrogate pair, which is not a character."))
    if isinstance(value, float) and not math.isfinite(value):
        raise ParseError(_("The JSON holds a number that is too large."))
    if isinstance(value, dict | list):
        if not levels_left:
            raise _too_deep()
        for each in [*value, *value.values()] if isinstance(value, dict) else value:
            _check(each, levels_left - 1)


def _too_deep() -> ParseError:
    return ParseError(_("The JSON is nested more than %(most)s deep.") % {"most": _DEEPEST})
