"""Changing how a contract pays."""

from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from billing.books.money.bank_accounts import BankAccount
from billing.books.money.payments import Method
from billing.payments.account_letters import tell_of_applications, tell_of_methods
from billing.payments.our_banks import accepted_banks, check_accepted
from billing.receivables.clearance.second_person import Matter, need_second_person
from contracts.locks import lock_contracts
from contracts.models import Contract
from core.problems import Problem, gettext_noop

_FIRST_DEBIT, _CHANGED_ACCOUNT = 1, 2


def current(contract: Contract, status: Method.Status = Method.Status.ACTIVE) -> Method | None:
    return contract.methods.filter(status=status).first()


@transaction.atomic
def apply_for(contract: Contract, kind: Method.Kind, details: dict[str, Any], on: date) -> Method:
    """It replaces any change that is still pending, and does nothing until it is activated."""
    lock_contracts([contract.pk])
    retire(contract.methods.filter(status=Method.Status.PENDING), on)
    changes_account = contract.methods.filter(status=Method.Status.ACTIVE, kind=Method.Kind.DEBIT)
    return contract.methods.create(
        kind=kind,
        status=Method.Status.PENDING,
        since_date=on,
        details=details,
        novelty=_CHANGED_ACCOUNT if changes_account.exists() else _FIRST_DEBIT,
    )


@transaction.atomic
def apply_for_debit(contract: Contract, account: BankAccount, on: date) -> Method:
    account.check_for_debit()
    check_accepted(account, accepted_banks(contract.customer.retailer_id))
    method = apply_for(contract, Method.Kind.DEBIT, account._asdict(), on)
    if method.novelty == _CHANGED_ACCOUNT:
        tell_of_applications([method], on)
    return method


def pay_with_electricity(contract: Contract, on: date, since: date) -> None:
    """It takes the place of the gas's own debit or card. The caller holds the lock."""
    retire(contract.methods.all(), on)
    contract.methods.create(
        kind=Method.Kind.ELECTRICITY, status=Method.Status.ACTIVE, since_date=since, details={}
    )


@transaction.atomic
def activate(method: Method, on: date) -> None:
    lock_contracts([method.contract_id])
    own = Method.objects.filter(contract=method.contract_id)
    if not own.filter(pk=method.pk, status=Method.Status.PENDING).exists():
        raise Problem(gettext_noop("This has already been decided."))
    if is_debit := method.kind == Method.Kind.DEBIT:
        need_second_person([mandate_matter(method)])
    if is_debit or own.filter(status=Method.Status.ACTIVE).exists():
        tell_of_methods([method], on)
    retire(own.exclude(pk=method.pk), on)
    own.filter(pk=method.pk).update(
        status=Method.Status.ACTIVE, since_date=on, details=method.details
    )


def mandate_matter(mandate: Method) -> Matter:
    """Deposits go back to it, so it is a payee's account too."""
    what = gettext_noop("An account comes into use")
    return Matter(what, holder_id=mandate.holder_id, account=mandate.details)


@transaction.atomic
def end(method: Method, on: date | None = None) -> None:
    lock_contracts([method.contract_id])
    retire(Method.objects.filter(pk=method.pk), on or timezone.localdate())


@transaction.atomic
def use_slips(contract: Contract, on: date | None = None) -> None:
    lock_contracts([contract.pk])
    retire(contract.methods.all(), on or timezone.localdate())


def retire(found: QuerySet[Method], on: date) -> None:
    """The only way in which a method ends. The caller holds the lock on the contracts."""
    found.filter(status=Method.Status.ACTIVE).update(status=Method.Status.ENDED, ended_date=on)
    found.filter(status=Method.Status.PENDING).update(status=Method.Status.ENDED)
