"""Searching Japanese text in the database."""

from typing import Any

from django.db.models import Func, TextField, Value
from django.db.models.functions import Lower

_HIRAGANA = "".join(map(chr, range(ord("ぁ"), ord("ゖ") + 1)))
_KATAKANA = "".join(map(chr, range(ord("ァ"), ord("ヶ") + 1)))
_DROPPED = " -ー‐‑‒–—―−"


def search_key_of(expression: Any) -> Func:
    """What `core.text.search_key` does, as SQL."""
    folded = Func(expression, template="normalize(%(expressions)s, NFKC)", output_field=TextField())
    swap = Value(_HIRAGANA + _DROPPED), Value(_KATAKANA)
    return Lower(Func(folded, *swap, function="translate", output_field=TextField()))
