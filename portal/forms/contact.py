from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from contracts.models import Customer
from portal.forms.changes import AddressedForm
from portal.forms.contact_fields import keep_stored
from portal.forms.requests import RequestForm, address_field, phone_field, postcode_field
from portal.workflows.contact_changes import tell_of_new_address

_NAMES = "phone", "mail_postcode", "mail_address", "wants_paper"


class ContactForm(RequestForm, AddressedForm):
    """It needs nobody's decision, so it is saved at once. The history keeps who did it."""

    phone = phone_field(required=False)
    mail_postcode = postcode_field(_("postcode for post"), required=False)
    mail_address = address_field(
        _("address for post"), required=False, help_text=_("Empty for the place of use.")
    )
    wants_paper = forms.BooleanField(label=_("Send my bills on paper"), required=False)

    def __init__(self, customer: Customer, data: Any) -> None:
        super().__init__(data, initial={name: getattr(customer, name) for name in _NAMES})
        self._customer = customer
        keep_stored(self, customer)

    def moves_post(self) -> bool:
        return any(
            (self.cleaned_data[name] or "") != getattr(self._customer, name)
            for name in ("mail_postcode", "mail_address")
        )

    def save(self) -> None:
        if self.moves_post():
            tell_of_new_address(self._customer, timezone.localdate())
        if self.cleaned_data["mail_address"] not in ("", self._customer.mail_address):
            # Their newest word on where they live outranks what a move-out said.
            ended = self._customer.holdings.filter(contract__end_date__lte=timezone.localdate())
            ended.update(forward_postcode="", forward_address="")
        for name in _NAMES:
            value = self.cleaned_data[name]
            setattr(self._customer, name, "" if value is None else value)
        self._customer.save(update_fields=_NAMES)
