"""Whose a record on a contract is, for the models' declarations of personal data."""

from django.apps import apps
from django.db.models import F, Model, OuterRef, Q, Subquery

from core.personal import ALL_ROWS, NO_ROWS, Owner, Scope

_HOLDER = "contract__holders"


def held(_model: type[Model], scope: Scope) -> Q:
    """The holder's that it names. The way is through the contract, which has the index."""
    return scope.customer_at(f"{_HOLDER}__customer") & Q(holder=F(_HOLDER))


def dated(day: str) -> Owner:
    """Whoever held its contract on this day. That of a name change is the earlier holder's."""
    since, until = f"{_HOLDER}__since_date", f"{_HOLDER}__until_date"
    began = Q(**{since: None}) | Q(**{f"{day}__gt": F(since)})
    lasted = Q(**{until: None}) | Q(**{f"{day}__lte": F(until)})
    return lambda _model, scope: scope.customer_at(f"{_HOLDER}__customer") & began & lasted


def named_in(request: str, where: Q = ALL_ROWS) -> Owner:
    """The person whose details that request gives: in a name change, the newcomer.

    One who never became a customer is forgotten when the request is old enough.
    """

    def rows(_model: type[Model], scope: Scope) -> Q:
        requests = apps.get_model("contracts.Request").objects.values("pk")
        is_change = Q(kind="name_change")
        if scope.before:
            strangers = Q(customer=None) | (is_change & ~Q(state="done"))
            found = requests.filter(strangers, received_date__lt=scope.before)
        elif scope.customers:
            changes = requests.filter(
                is_change, scope.customer_at(f"{_HOLDER}__customer"), state="done"
            )
            taken = changes.alias(newcomer=_newcomer()).filter(scope.customer_at("newcomer"))
            found = requests.filter(~is_change, scope.customer_at("customer")).union(taken)
        else:
            return NO_ROWS
        return Q(where, **{f"{request}__in": found})

    return rows


def _newcomer() -> Subquery:
    later = apps.get_model("contracts.Holder").objects.filter(
        ~Q(customer=OuterRef("customer")),
        contract=OuterRef("contract"),
        since_date__gte=OuterRef("effective_date"),
    )
    return Subquery(later.order_by("since_date", "until_date", "pk").values("customer")[:1])
