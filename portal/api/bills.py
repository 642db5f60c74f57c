"""A customer's bills."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from billing.advice.bill_changes import split_change
from billing.books import history
from billing.books.bills import NUMBER_PATTERN, Bill, BillQuerySet
from portal.api.base import OwnRecords, Pages
from portal.api.serializers import (
    BillDetailSerializer,
    BillSerializer,
    SplitSerializer,
)
from portal.customer.overview import changes_in
from portal.logins.reach import bills_of
from portal.web.downloads import invoice_download

_NUMBER = OpenApiParameter("number", str, OpenApiParameter.PATH)


class NewestFirst(Pages):
    ordering = ("-end_date", "-id")


@extend_schema_view(
    changes=extend_schema(parameters=[_NUMBER], responses=SplitSerializer(many=True)),
    retrieve=extend_schema(parameters=[_NUMBER]),
    pdf=extend_schema(
        parameters=[_NUMBER], responses={(200, "application/pdf"): OpenApiTypes.BINARY}
    ),
)
class Bills(OwnRecords[Bill]):
    """The list has the bills that stand. A reversed one can still be fetched by its number."""

    pagination_class = NewestFirst
    lookup_field = "number"
    lookup_value_regex = NUMBER_PATTERN

    def get_serializer_class(self) -> type[BillSerializer]:
        return BillSerializer if self.action == "list" else BillDetailSerializer

    def get_queryset(self) -> BillQuerySet:
        bills = history.holders_bills(bills_of(self.request.user)).standing()
        return bills.select_related("reversal", "replaces")

    def get_object(self) -> Bill:
        own = bills_of(self.request.user).numbered(self.kwargs["number"])
        return get_object_or_404(history.shown(own))

    @action(detail=True)
    def pdf(self, request: Request, number: str) -> HttpResponse:
        """The reading slip and qualified invoice."""
        return invoice_download(self.get_object())

    @action(detail=True, pagination_class=None)
    def changes(self, request: Request, number: str) -> Response:
        """From the bill before, and from the same month last year."""
        found = changes_in(self.get_object())
        splits = [
            {"since": each.before.number, **split_change(each.before, each.now)._asdict()}
            for each in found
        ]
        return Response(SplitSerializer(splits, many=True).data)
