"""A landlord who pays between tenants."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.requests.landlords import follow_at
from contracts.editions import plans_of, stored_catalogue
from contracts.locks import lock_around
from contracts.models import Contract, Customer, Landlord
from contracts.terms.plans import TieredPlan
from core.bulk import reserve_ids
from core.problems import Problem, gettext_noop
from core.reasons import Why
from core.tables import cells
from portal.forms.fields import CellField, day_field
from portal.forms.requests import PersonForm, address_field, postcode_field
from portal.staff.base.admins import ReadOnlyAdmin, column, link_to
from portal.staff.base.forms import NoteForm
from portal.staff.base.links import Link, tasks_on
from portal.staff.base.tasks import Action

_PERSON = "name", "kana", "phone", "email"
_NEEDED = "name", "kana", "mail_postcode", "mail_address"


@admin.register(Landlord)
class LandlordAdmin(ReadOnlyAdmin):
    list_display = ("premises", "customer_link", "since_date", "ended_date")
    list_select_related = ("premises", "customer")
    fields = (*list_display, "plan_name")
    search_fields = ("premises__supply_point", "customer__name", "customer__number")
    ordering = ("-pk",)

    customer_link = column("customer", _("customer"), link_to)
    plan_name = column("plan", _("plan"), lambda code: stored_catalogue().plan(code).name)

    def record_links(self, record: Landlord) -> list[Link]:
        return tasks_on(record.pk, end_landlord=not record.ended_date)


class LandlordForm(NoteForm):
    number = CellField(
        cells.code(30),
        label=_("The landlord's customer number"),
        required=False,
        help_text=_("If they have none yet, fill in their details instead."),
    )
    name, kana, phone, email = (PersonForm.base_fields[each] for each in _PERSON)
    mail_postcode = postcode_field(_("postcode for post"))
    mail_address = address_field(_("address for post"))
    plan = forms.ChoiceField(label=_("plan"))
    since = day_field(label=_("For move-outs from"), initial=timezone.localdate)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        is_new = self.is_bound and not self.data.get("number")
        for name in {*_PERSON, *_NEEDED}:
            self.fields[name].required = is_new and name in _NEEDED


class AddLandlord(Action):
    title = _("A landlord pays between tenants")
    intro = _(
        "From each move-out to the next move-in, the contract here is the landlord's, with no"
        " application. They pay the basic charge and any gas that is used."
    )
    permission = "contracts.change_request"
    model = Contract
    form_class = LandlordForm

    def get_initial(self) -> dict[str, Any]:
        return {"plan": self.record.plan}

    def get_form(self, form_class: Any = None) -> Any:
        form, plans = super().get_form(form_class), plans_of(self.record.customer.retailer)
        form.fields["plan"].choices = [
            (code, plan.name) for code, plan in plans.items() if isinstance(plan, TieredPlan)
        ]
        return form

    def act(self, data: dict[str, Any], on: date, why: Why) -> Landlord:
        lock_around([self.record.pk])
        premises = self.record.premises
        if premises.stands_for or premises.landlords.filter(ended_date=None).exists():
            raise Problem(gettext_noop("This has already been decided."))
        landlord = premises.landlords.create(
            customer=self._customer(data), plan=data["plan"], since_date=data["since"]
        )
        follow_at(premises.pk, on)
        return landlord  # type: ignore[no-any-return]

    def _customer(self, data: dict[str, Any]) -> Customer:
        retailer = self.record.customer.retailer
        if not data["number"]:
            (pk,) = reserve_ids(Customer, 1)
            details = {name: data[name] or "" for name in {*_PERSON, *_NEEDED}}
            return Customer.objects.create(
                pk=pk, number=Customer.own_number(pk), retailer=retailer, **details
            )
        if found := Customer.objects.filter(retailer=retailer, number=data["number"]).first():
            return found.merged_into or found
        raise Problem(gettext_noop("This retailer has no customer with that number."))


class EndLandlord(Action):
    title = _("End the arrangement")
    intro = _(
        "A contract that the landlord holds now goes on until its move-out, or the next tenant."
    )
    permission = "contracts.change_request"
    model = Landlord

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        Landlord.objects.filter(pk=self.record.pk, ended_date=None).update(ended_date=on)
