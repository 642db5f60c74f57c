"""Bank accounts, with the bank and branch looked up."""

import json
import re
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from django.apps import apps
from django.utils.translation import gettext_lazy as _

from billing.books.money.kana import branch_kana, holder_name
from core.problems import Problem, gettext_noop
from core.text import search_key, without_separators

POSTAL_BANK = "9900"
ORDINARY, CURRENT, SAVINGS = "1", "2", "4"
ACCOUNT_TYPES = {
    ORDINARY: _("Ordinary account"),
    CURRENT: _("Current account"),
    SAVINGS: _("Savings account"),
}

_SUFFIXES = {"銀行": "", "支店": "", "信用金庫": "信金", "信用組合": "信組", "労働金庫": "労金"}


class Named(NamedTuple):
    name: str
    kana: str


@lru_cache(maxsize=256)
def _directory(bank: str = "") -> dict[str, Named]:
    """Banks, or one bank's branches. Importing the package would load all 29,000 branches."""
    spec = find_spec("zengin_code")
    assert spec
    assert spec.origin
    path = (
        Path(spec.origin).parent
        / "source-data/data"
        / (f"branches/{bank}.json" if bank else "banks.json")
    )
    entries = json.loads(path.read_bytes()) if path.exists() else {}
    return {code: Named(each["name"], branch_kana(each["kana"])) for code, each in entries.items()}


def _added(bank: str = "") -> dict[str, Named]:
    """What staff have entered. It is asked only for what the package lacks."""
    # By name, since the models import this module.
    rows = apps.get_model("billing", "Branch").objects.order_by("pk")
    found = (
        rows.filter(bank=bank).values_list("code", "name", "kana")
        if bank
        else rows.exclude(bank_name="").values_list("bank", "bank_name", "bank_kana")
    )
    return {code: Named(name, branch_kana(kana)) for code, name, kana in found}


def named_bank(code: str) -> Named:
    return _directory().get(code) or _added().get(code, Named(code, ""))


def named_branch(bank: str, code: str) -> Named:
    return _directory(bank).get(code) or _added(bank).get(code, Named(code, ""))


def _look_up(text: str, digits: int, bank: str = "") -> str | None:
    return _find(text, _directory(bank), digits) or _find(text, _added(bank), digits)


def _short(name: str) -> str:
    for suffix, short in _SUFFIXES.items():
        name = name.removesuffix(suffix) + short * name.endswith(suffix)
    return search_key(name)


def _find(text: str, directory: dict[str, Named], digits: int) -> str | None:
    if re.fullmatch(r"[0-9]+", plain := without_separators(text)):
        return plain.zfill(digits) if plain.zfill(digits) in directory else None
    wanted = _short(plain)
    found = [code for code, named in directory.items() if _short(named.name) == wanted]
    return found[0] if len(found) == 1 else None


def find_bank(text: str) -> str:
    if code := _look_up(text, 4):
        return code
    raise Problem(
        gettext_noop("No single bank is “%(cell)s”. Enter its four-digit code."), cell=text
    )


class BankAccount(NamedTuple):
    bank: str
    branch: str
    type: str
    number: str
    holder: str
    # ゆうちょ's 記号, kept since a debit and a transfer make different branches of it.
    symbol: str = ""

    @classmethod
    def of(
        cls, bank: str, branch: str, account_type: str, number: str, holder: str
    ) -> "BankAccount":
        """Bank and branch by code or name. For ゆうちょ, the branch may be its 記号."""
        bank, holder, number = find_bank(bank), holder_name(holder), without_separators(number)
        if bank == POSTAL_BANK and re.fullmatch(
            r"[01][0-9]{4}", symbol := without_separators(branch)
        ):
            return cls._postal(symbol, account_type, number, holder)
        code = _look_up(branch, 3, bank)
        if code is None:
            message = gettext_noop(
                "That bank has no single branch “%(cell)s”. Enter its three-digit code."
            )
            raise Problem(message, cell=branch)
        return cls(bank, code, account_type, _seven_digits(number), holder)

    @classmethod
    def _postal(cls, symbol: str, account_type: str, number: str, holder: str) -> "BankAccount":
        if symbol.startswith("0"):
            return cls(
                POSTAL_BANK, f"{symbol[1:3]}9", CURRENT, _seven_digits(number), holder, symbol
            )
        if not number.endswith("1"):
            raise Problem(gettext_noop("A ゆうちょ number ends in 1. Enter all of its digits."))
        kind = SAVINGS if account_type == SAVINGS else ORDINARY
        return cls(POSTAL_BANK, f"{symbol[1:3]}8", kind, _seven_digits(number[:-1]), holder, symbol)

    def __str__(self) -> str:
        return f"{self.bank_named.name} {self.branch_named.name} ****{self.number[-3:]}"

    def in_full(self) -> str:
        """With the whole number, which `str` leaves out."""
        place = f"{self.bank_named.name} ({self.bank}) {self.branch_named.name} ({self.branch})"
        return f"{place} {self.number} {self.holder}"

    @property
    def bank_named(self) -> Named:
        return named_bank(self.bank)

    @property
    def branch_named(self) -> Named:
        return named_branch(self.bank, self.branch)

    def check_for_debit(self) -> None:
        if self.type == SAVINGS:
            raise Problem(gettext_noop("A savings account cannot be debited. Use another."))
        if self.bank == POSTAL_BANK and not self.symbol:
            raise Problem(gettext_noop("For ゆうちょ, enter the five-digit 記号 and the 番号."))


def _seven_digits(number: str) -> str:
    if not re.fullmatch(r"[0-9]{1,7}", number):
        raise Problem(gettext_noop("An account number has at most seven digits."))
    return number.zfill(7)
