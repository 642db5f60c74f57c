"""Searching Japanese text in the database."""

from typing import Any

from django.db.models import BooleanField, Case, Func, TextField, Value, When
from django.db.models.functions import Lower, Replace

_HIRAGANA = "".join(map(chr, range(ord("ぁ"), ord("ゖ") + 1)))
_KATAKANA = "".join(map(chr, range(ord("ァ"), ord("ヶ") + 1)))
# With the two ligatures that NFKC spells out.
_ANY_HIRAGANA = "[ぁ-ゖゟ\U0001f200]"
_DROPPED = " -ー‐‑‒–—―−"
_PLAINLY_DROPPED = " \u3000-ー"
# NFKC never alters ASCII, full-width katakana or the usual kanji.
_ANY_TO_FOLD = "[^!-~ァ-ヶ々一-鿿 \u3000ー]"


def search_key_of(expression: Any) -> Func:
    """What `core.text.search_key` does, as SQL. Most text can skip the slower steps."""
    folded = Func(expression, template="normalize(%(expressions)s, NFKC)", output_field=TextField())
    plain = expression
    for each in _PLAINLY_DROPPED:
        plain = Replace(plain, Value(each), output_field=TextField())
    return Lower(
        Case(
            When(
                _has(expression, _ANY_HIRAGANA),
                then=_translate(folded, _HIRAGANA + _DROPPED, _KATAKANA),
            ),
            When(_has(expression, _ANY_TO_FOLD), then=_translate(folded, _DROPPED, "")),
            default=plain,
        )
    )


def _has(text: Any, pattern: str) -> Func:
    return Func(text, Value(pattern), function="textregexeq", output_field=BooleanField())


def _translate(text: Any, these: str, into: str) -> Func:
    return Func(text, Value(these), Value(into), function="translate", output_field=TextField())
