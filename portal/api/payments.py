"""Payments, notices and enquiries."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from billing.advice.enquiries import enquire
from billing.advice.models import Enquiry
from billing.books.bills import NUMBER_PATTERN
from billing.books.money.payments import Payment
from billing.documents import letters
from billing.documents.receipts import receipt_pdf, received
from billing.notices.models import Notice
from contracts.editions import stored_catalogue
from portal.api.base import OwnRecords, entries, outgoing
from portal.customer.inbox import notices_of
from portal.logins.reach import bills_of, kept_records
from portal.web.downloads import pdf_download

PDF = {(200, "application/pdf"): OpenApiTypes.BINARY}


class Payments(OwnRecords[Payment]):
    serializer_class = outgoing(Payment, "contract date amount source reversed_date")

    def get_queryset(self) -> QuerySet[Payment]:
        return kept_records(
            Payment.objects.exclude(source__in=Payment.BOOK_ONLY), self.request.user
        )

    @extend_schema(responses=PDF)
    @action(detail=True)
    def receipt(self, request: Request, pk: str) -> HttpResponse:
        payment = get_object_or_404(received(self.get_queryset()), pk=self.get_object().pk)
        return pdf_download(f"receipt-{payment.date}", receipt_pdf(payment))


class NoticeSerializer(serializers.ModelSerializer[Notice]):
    title = serializers.CharField()
    paragraphs = serializers.SerializerMethodField()

    class Meta:
        model = Notice
        fields = ("id", "contract", "date", "withdrawn", "seen", "title", "paragraphs")
        # Only an applicant's has none, and no login reaches those.
        extra_kwargs = {"contract": {"allow_null": False, "required": True}}

    def get_paragraphs(self, notice: Notice) -> list[str]:
        if "catalogue" not in self.context:
            self.context["catalogue"] = stored_catalogue()  # type: ignore[index]
        return letters.paragraphs(notice, self.context["catalogue"])


class Notices(OwnRecords[Notice]):
    serializer_class = NoticeSerializer

    def get_queryset(self) -> QuerySet[Notice]:
        return letters.shown(notices_of(self.request.user))


class QuestionSerializer(serializers.Serializer[Any]):
    bill = serializers.RegexField(f"^{NUMBER_PATTERN}$")
    question = serializers.CharField(max_length=2000)


class Enquiries(OwnRecords[Enquiry]):
    serializer_class = outgoing(
        Enquiry,
        "contract question answer answered_date",
        bill=serializers.CharField(source="bill.number"),
    )

    def get_queryset(self) -> QuerySet[Enquiry]:
        return kept_records(Enquiry.objects.select_related("bill"), self.request.user)

    @extend_schema(request=QuestionSerializer, responses={201: serializer_class})
    def create(self, request: Request) -> Response:
        data = entries(QuestionSerializer, request.data)
        bill = get_object_or_404(bills_of(request.user).numbered(data["bill"]))
        return self.answer(enquire(bill, data["question"]), 201)
