"""Whose a login is, for its declaration of personal data."""

from django.apps import apps
from django.db.models import Exists, Model, OuterRef, Q

from contracts.models.requests import OPEN, Request
from core.personal import Scope

_NOT_STAFF = Q(is_staff=False, is_superuser=False, groups=None)


def sole_login(_model: type[Model], scope: Scope) -> Q:
    """It sees only these customers. One that sees nobody goes when it has long been unused.

    One that has applied for a new contract stays, since it is to get that contract.
    """
    applied = Request.objects.filter(login=OuterRef("pk"), state__in=OPEN)
    may_close = _NOT_STAFF & ~Q(Exists(applied))
    if day := scope.before:
        unused = Q(last_login__date__lt=day) | Q(last_login=None, created_at__date__lt=day)
        return may_close & unused & Q(accesses=None)
    accesses = apps.get_model("portal.Access").objects.filter(user=OuterRef("pk"))
    others = accesses.exclude(scope.customer_at("customer"))
    return may_close & scope.customer_at("accesses__customer") & ~Q(Exists(others))
