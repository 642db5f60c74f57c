"""The records that a login may see. Every customer page and API view starts from these."""

from typing import Any, TypeVar

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.db.models import Q, QuerySet

from billing.books.bills import Bill, BillQuerySet
from contracts.models import Contract, Holder
from contracts.models.contracts import SINCE_NAME_CHANGE
from contracts.models.requests import ASKED_BY_CUSTOMERS, Request, State
from portal.logins.models import Access

Visitor = AbstractBaseUser | AnonymousUser
Records = TypeVar("Records", bound=QuerySet[Any])


def contracts_of(user: Visitor) -> QuerySet[Contract]:
    if not user.is_authenticated:
        return Contract.objects.none()
    contracts = Contract.objects.filter(customer__accesses__user=user.pk)
    return contracts.select_related("customer__retailer", "premises").order_by("-end_date", "pk")


def holders_of(user: Visitor) -> QuerySet[Holder]:
    """The login's times as a holder, past and present."""
    if not user.is_authenticated:
        return Holder.objects.none()
    return Holder.objects.filter(customer__accesses__user=user.pk)


def kept_records(records: Records, user: Visitor) -> Records:
    """Bills, payments and letters stay their holder's, whoever has the contract now."""
    holders = holders_of(user)
    return records.filter(contract__in=holders.values("contract"), holder__in=holders.values("pk"))


def bills_of(user: Visitor) -> BillQuerySet:
    return kept_records(Bill.objects.all(), user)


def since_name_change(records: Records) -> Records:
    """Of a contract's records, those that are not an earlier holder's."""
    return records.filter(SINCE_NAME_CHANGE)


def former_bills_of(user: Visitor) -> BillQuerySet:
    """Those of a contract that the login has since passed on."""
    return bills_of(user).standing().exclude(SINCE_NAME_CHANGE)


def requests_of(user: Visitor) -> QuerySet[Request]:
    """What staff have begun by themselves stays theirs until it is decided."""
    if not user.is_authenticated:
        return Request.objects.none()
    customers = Access.objects.filter(user=user.pk).values_list("customer", flat=True)
    own = Request.objects.filter(Q(customer__in=list(customers)) | Q(login=user.pk))
    shown = Q(kind__in=ASKED_BY_CUSTOMERS) | Q(state__in=(State.ACCEPTED, State.DONE))
    return own.filter(shown).select_related("retailer", "contract__premises").order_by("-pk")


def own_records(records: Records, user: Visitor, inherited: Q | None = None) -> Records:
    """Those of the login's contracts. `inherited` picks what a new holder takes over."""
    visible = SINCE_NAME_CHANGE | inherited if inherited else SINCE_NAME_CHANGE
    return records.filter(visible, contract__in=contracts_of(user).values("pk"))
