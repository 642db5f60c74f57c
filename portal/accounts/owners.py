"""Whose a login is, for its declaration of personal data."""

from django.apps import apps
from django.db.models import Exists, Model, OuterRef, Q

from core.personal import Scope

_NOT_STAFF = Q(is_staff=False, is_superuser=False, groups=None)


def sole_login(_model: type[Model], scope: Scope) -> Q:
    """It sees only these customers. One that sees nobody goes when it has long been unused."""
    if day := scope.before:
        unused = Q(last_login__date__lt=day) | Q(last_login=None, created_at__date__lt=day)
        return _NOT_STAFF & unused & Q(accesses=None)
    accesses = apps.get_model("portal.Access").objects.filter(user=OuterRef("pk"))
    others = accesses.exclude(scope.customer_at("customer"))
    return _NOT_STAFF & scope.customer_at("accesses__customer") & ~Q(Exists(others))
