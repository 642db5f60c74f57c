"""What a bank's own words say of a line."""

import re

from billing.payments.bank_statements.entries import Entry, Movement
from billing.payments.bank_statements.names import plain

_BACK = re.compile(
    r"(?:取消|訂正|組戻)(?!シ?手数料)|(?:^|\W|フリコミ)(?:トリケシ|テイセイ|クミモドシ)(?:\W|$)"
)
_CANCELLED = re.compile("取消|トリケシ")
_NO_TRANSFER = re.compile(
    r"利息|利子|現金|他店券|小切手|手形|取立|解約|融資"
    r"|^(?:ケツサン|オ)?リソク$|^(?:ATM|AD|CD|カード)(?:入金|預入|[\s(0-9)]|$)"
)


def says_no_transfer(text: str) -> bool:
    """Cash, a cheque, interest and the like."""
    return bool(_NO_TRANSFER.search(plain(text)))


def as_its_words_say(entry: Entry) -> Entry:
    """A 訂正 or 組戻 that brings money in, such as a refund sent back, takes no transfer back."""
    memo = plain(entry.memo)
    if not _BACK.search(memo):
        return entry
    is_in = entry.movement in (Movement.IN, Movement.MENDED) and not _CANCELLED.search(memo)
    return entry._replace(movement=Movement.MENDED if is_in else Movement.BACK)


def without_correction(payer: str) -> str:
    """Where the name is cut from the line's words, such a word may be left on it."""
    rest = _BACK.sub("", payer)
    return payer if rest == payer else rest.removeprefix("し").strip(" ()")
