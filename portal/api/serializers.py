"""What the API gives out."""

from typing import Any

from rest_framework import serializers

from billing.bills.explaining import Line, explain
from billing.bills.models import Bill
from billing.rating.working import Rounding
from contracts.models import Contract


class ContractSerializer(serializers.ModelSerializer[Contract]):
    supply_point = serializers.CharField(source="premises.supply_point")
    postcode = serializers.CharField(source="premises.postcode")
    address = serializers.CharField(source="premises.address")
    retailer = serializers.CharField(source="customer.retailer.code")
    customer_number = serializers.CharField(source="customer.number")
    name = serializers.CharField(source="customer.name")

    class Meta:
        model = Contract
        fields = (
            *("id", "supply_point", "postcode", "address", "retailer", "customer_number", "name"),
            *("plan", "discount", "start_date", "end_date"),
        )


class MonthUsageSerializer(serializers.Serializer[Any]):
    month = serializers.DateField(help_text="The month's first day.")
    usage = serializers.IntegerField(allow_null=True)
    total = serializers.IntegerField(allow_null=True)
    usage_year_before = serializers.IntegerField(allow_null=True)
    total_year_before = serializers.IntegerField(allow_null=True)
    estimated = serializers.BooleanField()


class StepSerializer(serializers.Serializer[Line]):
    kind = serializers.SerializerMethodField()
    inputs = serializers.DictField(source="step.named_inputs", child=serializers.CharField())
    result = serializers.CharField(source="step.result")
    rounding = serializers.ChoiceField([r.value for r in Rounding], source="step.kind.rounding")
    clause = serializers.CharField(allow_blank=True)
    title = serializers.CharField(source="label")
    formula = serializers.CharField(allow_blank=True)

    def get_kind(self, line: Line) -> str:
        return line.step.kind.name.lower()

    def to_representation(self, instance: Any) -> dict[str, Any]:
        return super().to_representation(explain(instance))


class BillSerializer(serializers.ModelSerializer[Bill]):
    number = serializers.CharField()
    estimated = serializers.BooleanField()
    stands = serializers.BooleanField(help_text="False once it has been reversed.")
    replaces = serializers.CharField(source="replaces.number", allow_null=True)

    class Meta:
        model = Bill
        fields: tuple[str, ...] = (
            *("number", "contract", "gas", "start_date", "end_date", "usage", "estimated"),
            *("charge", "tax", "total", "issue_date", "obligation_date", "early_date", "due_date"),
            *("stands", "replaces"),
        )


class BillDetailSerializer(BillSerializer):
    working = StepSerializer(source="all_steps", many=True)

    class Meta(BillSerializer.Meta):
        fields = (*BillSerializer.Meta.fields, "working")
