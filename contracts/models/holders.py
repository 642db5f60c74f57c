"""Who held a contract, and when. A name change (名義変更) ends one holder and begins the next."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db import models
from django.db.models import Q
from django.db.models.expressions import RawSQL
from django.utils.translation import gettext_lazy as _

from contracts.models.customers import Customer
from core.db import among
from core.history import audited
from core.personal import ALL_ROWS, personal, through

_PRESENT = "SELECT id FROM contracts_holder WHERE contract_id = %s AND until_date IS NULL"


@personal(through("customer"), shown="forward_postcode forward_address", exported=ALL_ROWS)
@audited()
class Holder(models.Model):
    """The database makes each contract's first, and keeps the last in step with its customer."""

    contract = models.ForeignKey(
        "contracts.Contract", models.CASCADE, related_name="holders", verbose_name=_("contract")
    )
    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="holdings", verbose_name=_("customer")
    )
    # The day of the name change. Empty for the first holder.
    since_date = models.DateField(_("since"), null=True)
    # The day of the next name change. Empty for the last holder, even once the contract has ended.
    until_date = models.DateField(_("last day"), null=True)
    # Where this contract's post goes from its last day, or once it has passed to another.
    forward_postcode = models.CharField(max_length=7, blank=True, default="", db_default="")
    forward_address = models.CharField(max_length=200, blank=True, default="", db_default="")

    class Meta:
        verbose_name = _("holder")
        verbose_name_plural = _("holders")
        constraints = [
            models.UniqueConstraint(
                name="one_present_holder", fields=["contract"], condition=Q(until_date=None)
            ),
            models.CheckConstraint(
                name="holder_dates", condition=Q(until_date__gte=models.F("since_date"))
            ),
        ]

    def __str__(self) -> str:
        return str(self.customer)

    @property
    def is_present(self) -> bool:
        return self.until_date is None

    def held_on(self, day: date) -> bool:
        """The day of a name change is the newcomer's."""
        return (self.since_date or date.min) <= day < (self.until_date or date.max)

    def post_address(self, on: date) -> tuple[str, str]:
        """The postcode and address for this contract's letters to them."""
        if self.forward_address and (not self.is_present or self.contract.has_ended(on)):
            return self.forward_postcode, self.forward_address
        if self.contract.stage == self.contract.Stage.AWAITED:
            for application in self.contract.requests.exclude(mail_address=""):
                return application.mail_postcode, application.mail_address
        if self.customer.mail_address:
            return self.customer.mail_postcode, self.customer.mail_address
        return self.contract.premises.postcode, self.contract.premises.address

    def holds_period(self, end: date) -> bool:
        """A period is the holder's at its end. One that ends at the change is the earlier one's."""
        return (self.since_date or date.min) < end <= (self.until_date or date.max)


def present_holder_ids(contract_ids: Iterable[int]) -> dict[int, int]:
    """By contract."""
    present = Holder.objects.filter(contract__in=among(contract_ids), until_date=None)
    return dict(present.values_list("contract", "pk"))


def name_holders(records: Iterable[Any]) -> None:
    """What `HolderField` does for each record, in one query for many."""
    if unnamed := [each for each in records if each.contract_id and not each.holder_id]:
        present = present_holder_ids(each.contract_id for each in unnamed)
        for each in unnamed:
            each.holder_id = present[each.contract_id]


class HolderField(models.ForeignKey[Holder]):
    """Left empty, it is whoever holds the record's contract as the record is stored."""

    db_returning = True

    def pre_save(self, model_instance: Any, add: bool) -> Any:
        named = super().pre_save(model_instance, add)
        if named is None and model_instance.contract_id:
            return RawSQL(_PRESENT, [model_instance.contract_id], output_field=self.target_field)
        return named


def holder_field(*, null: bool = False) -> Any:
    """Whose record it is. It is found through its contract, so this needs no index or key."""
    return HolderField(
        Holder,
        models.DO_NOTHING,
        related_name="+",
        verbose_name=_("holder"),
        null=null,
        editable=False,
        db_index=False,
        db_constraint=False,
    )
