from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any, ClassVar
from uuid import uuid4

from django import forms
from django.utils.translation import gettext_lazy as _

from contracts.models.requests import Channel, Kind, Request
from contracts.terms.contracting import Condition
from core import wording
from core.tables import cells
from core.text import katakana
from portal.forms.contact_fields import ContactField
from portal.forms.fields import CellField


def _typed(purpose: str, mode: str = "text") -> forms.TextInput:
    return forms.TextInput({"autocomplete": purpose, "inputmode": mode})


def phone_field(**options: Any) -> CellField:
    return ContactField(
        cells.telephone, label=_("telephone"), widget=_typed("tel", "tel"), **options
    )


def postcode_field(label: Any = _("postcode"), **options: Any) -> CellField:  # noqa: B008
    widget = _typed("postal-code", "numeric")
    return ContactField(cells.digits(7), label=label, widget=widget, **options)


def address_field(label: Any, **options: Any) -> CellField:
    return ContactField(cells.printed(200), label=label, widget=_typed("street-address"), **options)


def conditions_field(label: Any, conditions: Mapping[str, Condition]) -> forms.Field:
    return forms.MultipleChoiceField(
        label=label,
        choices=[(code, condition.text) for code, condition in conditions.items()],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )


class FormWithAddress(forms.Form):
    def require_whole_address(self, postcode: str, address: str) -> None:
        """Of one that may be left out."""
        data = self.cleaned_data
        if {postcode, address} <= data.keys() and bool(data[postcode]) != bool(data[address]):
            self.add_error(address, _("Give both the postcode and the address, or neither."))


class RequestForm(FormWithAddress):
    kind: ClassVar[Kind]
    key = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4, required=False)

    def to_request(self, channel: str = Channel.WEB, **values: Any) -> Request:
        columns = {field.name for field in Request._meta.fields}
        typed = {k: v for k, v in self.cleaned_data.items() if k in columns and v is not None}
        return Request(kind=self.kind, **{"channel": channel} | typed | values)

    def summary(self) -> Iterator[tuple[object, object]]:
        """What was entered, in words, for the step that confirms it."""
        for field in self.visible_fields():
            value = self.cleaned_data.get(field.name)
            names = dict(getattr(field.field, "choices", ()))
            if isinstance(value, date):
                yield field.label, wording.long_date(value)
            elif isinstance(value, list):
                yield from (("✓", str(names[each])) for each in value)
            elif value is True:
                yield "✓", field.label
            elif value and (field.name != "account_type" or self.cleaned_data.get("number")):
                yield field.label, str(names.get(value, value))


class PersonForm(RequestForm):
    name = ContactField(cells.printed(100), label=_("Name"), widget=_typed("name"))
    kana = ContactField(lambda text: cells.printed(100)(katakana(text)), label=_("name in kana"))
    phone = phone_field()
    email = CellField(cells.email, label=_("mail address"), widget=_typed("email", "email"))
