"""What the views of a customer's own records share."""

from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db.models import Model, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.pagination import CursorPagination
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ReadOnlyModelViewSet

from contracts.models import Contract
from portal.logins.reach import contracts_of
from portal.web import limits

M = TypeVar("M", bound=Model)


class Pages(CursorPagination):
    page_size = 50
    ordering: tuple[str, ...] = ("-id",)

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        if cursor := self.decode_cursor(request):
            try:
                column = queryset.model._meta.get_field(self.ordering[0].lstrip("-"))
                column.to_python(cursor.position)
            except ValidationError:
                raise NotFound(self.invalid_cursor_message) from None
        return super().paginate_queryset(queryset, request, view)


def key_field(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=10**18, **options)


class ContractFilter(serializers.Serializer[Any]):
    contract = key_field(required=False)


def entries(serializer: type[serializers.Serializer[Any]], data: Any) -> dict[str, Any]:
    read = serializer(data=data)
    read.is_valid(raise_exception=True)
    return dict(read.validated_data)


@method_decorator(never_cache, "dispatch")
@extend_schema_view(list=extend_schema(parameters=[ContractFilter]))
class OwnRecords(ReadOnlyModelViewSet[M]):
    pagination_class: type[Pages] | None = Pages
    lookup_value_regex = "[0-9]{1,18}"

    def check_throttles(self, request: Request) -> None:
        super().check_throttles(request)
        if request.method not in SAFE_METHODS:
            limits.count_change(request.user.pk)

    def filter_queryset(self, queryset: QuerySet[M]) -> QuerySet[M]:  # type: ignore[override]
        return (
            queryset.filter(**entries(ContractFilter, self.request.query_params))
            if self.action == "list"
            else queryset
        )

    def own_contract(self, pk: int) -> Contract:
        return get_object_or_404(contracts_of(self.request.user), pk=pk)

    def answer(self, record: M, status: int = 200) -> Response:
        return Response(self.get_serializer(self.get_queryset().get(pk=record.pk)).data, status)


def outgoing(
    model: type[M], fields: str, **declared: serializers.Field[Any, Any, Any, Any]
) -> type[serializers.ModelSerializer[M]]:
    """A serializer that only lists a model's fields."""
    meta = type("Meta", (), {"model": model, "fields": ["id", *fields.split(), *declared]})
    return type(
        f"{model.__name__}Serializer", (serializers.ModelSerializer,), {"Meta": meta, **declared}
    )
