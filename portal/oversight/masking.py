"""Only those who collect money see a whole account number."""

from typing import Any

from billing.books.money.bank_accounts import BankAccount


def sees_accounts(user: Any) -> bool:
    return bool(user.has_perm("billing.change_method"))


def account_for(details: dict[str, Any], user: Any) -> str:
    account = BankAccount(**details)
    return account.in_full() if sees_accounts(user) else f"{account} {account.holder}"


def masked(value: object, user: Any) -> object:
    """Any stored value, such as the trail shows."""
    is_account = isinstance(value, dict) and value.keys() >= {"bank", "branch", "number"}
    return account_for(value, user) if isinstance(value, dict) and is_account else value
