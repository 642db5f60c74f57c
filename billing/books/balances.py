"""Balances. None is stored: each is summed from the ledger."""

from django.db.models import Case, F, OuterRef, QuerySet, Subquery, Sum, When
from django.db.models.functions import Coalesce

from billing.books.ledger import Entry, LedgerAccount
from contracts.models import Contract


def movement(account: LedgerAccount) -> Case:
    """An entry's effect on an account, with debits positive."""
    return Case(When(debit=account, then="amount"), When(credit=account, then=-F("amount")))


def balance_of(contract: Contract) -> int:
    """What the customer owes. Negative when they are in credit."""
    return int(
        contract.entries.aggregate(sum=Sum(movement(LedgerAccount.RECEIVABLE), default=0))["sum"]
    )


def with_balances(contracts: QuerySet[Contract]) -> QuerySet[Contract]:
    entries = Entry.objects.filter(contract=OuterRef("pk")).values("contract")
    owed = entries.annotate(sum=Sum(movement(LedgerAccount.RECEIVABLE))).values("sum")
    return contracts.annotate(balance=Coalesce(Subquery(owed), 0))
