"""Visits, appliances, tests and works."""

from typing import Any

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.base import OwnRecords, entries, key_field, outgoing
from portal.logins.reach import contracts_of, kept_records, own_records
from safety.inspections.models import RequestedTest
from safety.inspections.testing import ask_for_test
from safety.surveys import surveying
from safety.surveys.models import Appliance, Finding
from safety.visits import booking
from safety.visits.booking import free_slots
from safety.visits.models import Slot, Visit
from safety.works.estimating import apply_as_customer
from safety.works.models import Job
from safety.works.ordering import order_as_customer

# OpenAPI's times carry their offset.
_IN_JAPAN = "%H:%M:%S+09:00"
SlotSerializer = outgoing(
    Slot,
    "date",
    start_time=serializers.TimeField(format=_IN_JAPAN),
    end_time=serializers.TimeField(format=_IN_JAPAN),
)


class BookingSerializer(serializers.Serializer[Any]):
    slot = key_field(help_text="Booking gives consent to enter.")


class Visits(OwnRecords[Visit]):
    serializer_class = outgoing(
        Visit,
        "contract purpose state first_date due_date date",
        slot=SlotSerializer(allow_null=True),
    )

    def get_queryset(self) -> QuerySet[Visit]:
        visits = Visit.objects.for_customers().select_related("slot")
        return own_records(visits, self.request.user, Q(state=Visit.State.OPEN))

    @extend_schema(responses=SlotSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def slots(self, request: Request, pk: str) -> Response:
        return Response(
            SlotSerializer(free_slots(self.get_object(), timezone.localdate()), many=True).data
        )

    @extend_schema(request=BookingSerializer)
    @action(detail=True, methods=["post"])
    def book(self, request: Request, pk: str) -> Response:
        visit = self.get_object()
        booking.book(
            visit,
            get_object_or_404(Slot, pk=entries(BookingSerializer, request.data)["slot"]),
            timezone.localdate(),
        )
        return self.answer(visit)


class _AboutAContract(serializers.Serializer[Any]):
    contract = key_field()


class ApprovalSerializer(_AboutAContract):
    kind = serializers.ChoiceField([each.value for each in Appliance.NEED_APPROVAL])
    maker = serializers.CharField(max_length=100)
    model = serializers.CharField(max_length=100)
    intent = serializers.ChoiceField(Appliance.Intent.choices, required=False)


class Appliances(OwnRecords[Appliance]):
    serializer_class = outgoing(Appliance, "contract kind maker model approval intent")

    def get_queryset(self) -> QuerySet[Appliance]:
        return Appliance.objects.filter(
            contract__in=contracts_of(self.request.user), removed_date=None
        )

    @extend_schema(request=ApprovalSerializer, responses={201: serializer_class})
    def create(self, request: Request) -> Response:
        """Ask for approval of a booster or an industrial appliance."""
        data = entries(ApprovalSerializer, request.data)
        return self.answer(
            surveying.register(
                self.own_contract(data.pop("contract")), timezone.localdate(), **data
            ),
            201,
        )


class Findings(OwnRecords[Finding]):
    serializer_class = outgoing(Finding, "contract appliance fault banned found_date reported_date")

    def get_queryset(self) -> QuerySet[Finding]:
        return Finding.objects.filter(
            contract__in=contracts_of(self.request.user), mended_date=None
        )

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def mended(self, request: Request, pk: str) -> Response:
        surveying.report_mended(finding := self.get_object(), timezone.localdate())
        return self.answer(finding)


class NewTestSerializer(_AboutAContract):
    subject = serializers.ChoiceField(RequestedTest.Subject.choices)
    note = serializers.CharField(max_length=200, default="")


class Tests(OwnRecords[RequestedTest]):
    serializer_class = outgoing(RequestedTest, "contract subject visit asked_date fee result")

    def get_queryset(self) -> QuerySet[RequestedTest]:
        return own_records(RequestedTest.objects.all(), self.request.user)

    @extend_schema(request=NewTestSerializer, responses={201: serializer_class})
    def create(self, request: Request) -> Response:
        data = entries(NewTestSerializer, request.data)
        return self.answer(
            ask_for_test(self.own_contract(data.pop("contract")), on=timezone.localdate(), **data),
            201,
        )


class JobSerializer(serializers.ModelSerializer[Job]):
    total = serializers.SerializerMethodField(help_text="Null until it is estimated.")

    class Meta:
        model = Job
        fields = ("id", "contract", "work", "description", "state", "timing", "total")

    def get_total(self, job: Job) -> int | None:
        return job.total if job.is_priced else None


class NewJobSerializer(_AboutAContract):
    work = serializers.ChoiceField(Job.Work.choices)
    description = serializers.CharField(max_length=500)


class OrderSerializer(serializers.Serializer[Any]):
    total = serializers.IntegerField(help_text="The estimate that is being accepted.")


class Works(OwnRecords[Job]):
    serializer_class = JobSerializer

    def get_queryset(self) -> QuerySet[Job]:
        return kept_records(Job.objects.prefetch_related("lines"), self.request.user)

    @extend_schema(request=NewJobSerializer, responses={201: JobSerializer})
    def create(self, request: Request) -> Response:
        data = entries(NewJobSerializer, request.data)
        return self.answer(
            apply_as_customer(
                self.own_contract(data.pop("contract")), on=timezone.localdate(), **data
            ),
            201,
        )

    @extend_schema(request=OrderSerializer)
    @action(detail=True, methods=["post"])
    def order(self, request: Request, pk: str) -> Response:
        order_as_customer(
            job := self.get_object(),
            entries(OrderSerializer, request.data)["total"],
            timezone.localdate(),
        )
        return self.answer(job)
