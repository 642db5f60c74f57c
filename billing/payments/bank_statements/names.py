"""Payers' names, and the numbers that they put with them, as banks write both."""

import re
import unicodedata

from core.text import fold

_HIRAGANA = {code: code + 0x60 for code in range(ord("ぁ"), ord("ゖ") + 1)}
_LARGE = str.maketrans("ァィゥェォャュョッヮヵヶヲヰヱヂヅ", "アイウエオヤユヨツワカケオイエジズ")
# Banks write カ) where a register has カブシキガイシヤ.
_COMPANY = re.compile(
    r"(?:カブシキ|ユウゲン|ゴウドウ)[ガカ]イシヤ|(?:^|(?<=[\s0-9]))[カユド]\)|\([カユド](?:\)|$)"
)
_NOISE = re.compile(r"[\W_ー]")
_NUMBER = re.compile(
    r"(?:(?<![A-Z])[A-Z]{1,3}[-ー]|(?<![A-Z])[A-Z]*)[0-9][0-9A-Z]*(?:[-ー][0-9A-Z]+)*"
)
_LEADING = re.compile(r"[A-Z]*[0-9]+")


def plain(text: str) -> str:
    """In full-width katakana with no small letters, and upper-case ASCII."""
    return unicodedata.normalize("NFKC", text).translate(_HIRAGANA).translate(_LARGE).upper()


def name_key(name: str) -> str:
    """The same for a name as a customer gave it and as a bank sends it."""
    return _NOISE.sub("", _COMPANY.sub("", plain(name).strip()))


def may_be_one_name(one: str, other: str) -> bool:
    """One layout cuts a name short or leaves it out, and another puts words or a code before it."""
    texts = [unicodedata.normalize("NFD", name_key(each)) for each in (one, other)]
    digits = sorted((re.sub("[^0-9]", "", each).lstrip("0") for each in texts), key=len)
    letters = sorted((re.sub("[0-9]", "", each) for each in texts), key=len)
    return digits[0] in digits[1] and letters[0] in letters[1]


def numbers_in(text: str) -> set[str]:
    found = {each.replace("ー", "-") for each in _NUMBER.findall(fold(text).upper())}
    # A name in Latin letters may follow its number with no space.
    return found | {lead[0] for each in found if "-" not in each and (lead := _LEADING.match(each))}


def name_keys(payer: str) -> set[str]:
    """The whole name, and the name without each number in it."""
    text = plain(fold(payer))
    parts = (text.replace(number, " ", 1) for number in numbers_in(payer))
    return {name_key(each) for each in (text, *parts, _NUMBER.sub(" ", text))} - {""}
