"""Names in the narrow set of characters that every bank accepts."""

import re
import unicodedata

import jaconv

from core.problems import Problem, gettext_noop
from core.text import fold, katakana

_SUBSTITUTES = str.maketrans(
    "ァィゥェォャュョッヮヵヶヲヰヱー・", "アイウエオヤユヨツワカケオイエ-."
)
_NOT_ALLOWED = re.compile(r"[^0-9A-Z ｱ-ﾟ().\-]")


def bank_kana(name: str) -> str:
    # Composed, then changed, since ヷ and its like have no half-width form of their own.
    plain = unicodedata.normalize("NFKC", katakana(fold(name))).upper().translate(_SUBSTITUTES)
    return str(jaconv.z2h(plain))


def holder_name(name: str) -> str:
    converted = " ".join(bank_kana(name).split())
    if odd := _NOT_ALLOWED.search(converted):
        raise Problem(
            gettext_noop("A bank cannot take “%(character)s”. Write the name in katakana."),
            character=odd[0],
        )
    return converted


def cut(name: str, length: int) -> str:
    """Never between a kana and its voicing mark."""
    return name[: length - 1] if name[length : length + 1] in ("ﾞ", "ﾟ") else name[:length]


def branch_kana(name: str) -> str:
    """Bank and branch names allow fewer symbols still."""
    return re.sub(r"[^0-9A-Z ｱ-ﾟ\-]", "", bank_kana(name))
