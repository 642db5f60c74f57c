from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from billing.books.money.bank_accounts import ACCOUNT_TYPES, BankAccount
from core.problems import Problem
from core.wording import say


class BankAccountForm(forms.Form):
    """Gives `account` in its cleaned data."""

    bank = forms.CharField(
        label=_("Bank"), max_length=30, help_text=_("Its name or four-digit code.")
    )
    branch = forms.CharField(
        label=_("Branch"),
        max_length=30,
        help_text=_("Its name or three-digit code. For ゆうちょ, the five-digit 記号."),
    )
    account_type = forms.ChoiceField(label=_("Kind of account"), choices=ACCOUNT_TYPES)
    number = forms.CharField(
        label=_("Account number"), max_length=12, widget=forms.TextInput({"inputmode": "numeric"})
    )
    holder = forms.CharField(label=_("Account holder, in kana"), max_length=100)

    def clean(self) -> dict[str, Any]:
        data: dict[str, Any] = super().clean() or {}
        parts = [data.get(name) for name in BankAccountForm.base_fields]
        if all(parts):
            try:
                data["account"] = BankAccount.of(*map(str, parts))
            except Problem as problem:
                raise forms.ValidationError(say(problem)) from None
        return data


def account_initial(details: dict[str, str]) -> dict[str, str]:
    account = BankAccount(**details)
    return {**details, "account_type": account.type}
