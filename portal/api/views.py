"""A customer's own records."""

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.pagination import CursorPagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ReadOnlyModelViewSet

from billing.bills import history
from billing.bills.models import NUMBER_PATTERN, Bill, BillQuerySet
from contracts.models import Contract
from portal.accounts.reach import bills_of, contracts_of
from portal.api.serializers import (
    BillDetailSerializer,
    BillSerializer,
    ContractSerializer,
    MonthUsageSerializer,
)
from portal.downloads import invoice_download

_NUMBER = OpenApiParameter("number", str, OpenApiParameter.PATH)


class Pages(CursorPagination):
    page_size = 50
    ordering: tuple[str, ...] = ("id",)


class NewestFirst(Pages):
    ordering = ("-end_date", "-id")


class BillFilter(serializers.Serializer[None]):
    contract = serializers.IntegerField(required=False)


@method_decorator(never_cache, "dispatch")
class Contracts(ReadOnlyModelViewSet[Contract]):
    serializer_class = ContractSerializer
    pagination_class = Pages
    lookup_value_regex = "[0-9]{1,18}"

    def get_queryset(self) -> QuerySet[Contract]:
        return contracts_of(self.request.user)

    @extend_schema(responses=MonthUsageSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def usage(self, request: Request, pk: str) -> Response:
        """Up to 24 months, oldest first, each beside the year before."""
        months = history.monthly_usage(self.get_object())
        return Response(MonthUsageSerializer(months, many=True).data)


@extend_schema_view(
    list=extend_schema(parameters=[BillFilter]),
    retrieve=extend_schema(parameters=[_NUMBER]),
    pdf=extend_schema(
        parameters=[_NUMBER], responses={(200, "application/pdf"): OpenApiTypes.BINARY}
    ),
)
@method_decorator(never_cache, "dispatch")
class Bills(ReadOnlyModelViewSet[Bill]):
    """The list has the bills that stand. A reversed one can still be fetched by its number."""

    pagination_class = NewestFirst
    lookup_field = "number"
    lookup_value_regex = NUMBER_PATTERN

    def get_serializer_class(self) -> type[BillSerializer]:
        return BillSerializer if self.action == "list" else BillDetailSerializer

    def get_queryset(self) -> BillQuerySet:
        wanted = BillFilter(data=self.request.query_params)
        wanted.is_valid(raise_exception=True)
        bills = bills_of(self.request.user).standing().filter(**wanted.validated_data)
        return bills.select_related("reversal", "replaces")

    def get_object(self) -> Bill:
        own = bills_of(self.request.user).numbered(self.kwargs["number"])
        return get_object_or_404(history.shown(own))

    @action(detail=True)
    def pdf(self, request: Request, number: str) -> HttpResponse:
        """The reading slip and qualified invoice."""
        return invoice_download(self.get_object())
