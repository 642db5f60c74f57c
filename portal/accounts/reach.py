"""The records that a login may see. Every customer page and API view starts from these."""

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.db.models import QuerySet

from billing.bills.models import Bill, BillQuerySet
from contracts.models import Contract

Visitor = AbstractBaseUser | AnonymousUser


def contracts_of(user: Visitor) -> QuerySet[Contract]:
    if not user.is_authenticated:
        return Contract.objects.none()
    contracts = Contract.objects.filter(customer__accesses__user=user.pk)
    return contracts.select_related("customer__retailer", "premises").order_by("-end_date", "pk")


def bills_of(user: Visitor) -> BillQuerySet:
    return Bill.objects.filter(contract__in=contracts_of(user).values("pk"))
