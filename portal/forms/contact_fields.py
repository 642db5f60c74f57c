"""Names, addresses and numbers that letters carry. They are checked as they come in."""

from collections.abc import Callable, Mapping
from typing import Any

from django import forms
from django.db.models import Model

from core.tables import cells
from portal.forms.fields import CellField

_RULES: Mapping[str, Callable[[str], str]] = {
    "postcode": cells.digits(7),
    "mail_postcode": cells.digits(7),
    "phone": cells.telephone,
    "email": cells.email,
}


class ContactField(CellField):
    stored = ""

    def clean(self, value: Any) -> Any:
        if self.stored and self.to_python(value) == self.stored.strip():
            return self.stored
        return super().clean(value)


class RecordField(ContactField):
    """For a model, whose empty text is never None."""

    def clean(self, value: Any) -> Any:
        return super().clean(value) or ""


def record_field(name: str, plain: forms.CharField) -> RecordField:
    """In place of the field that a model gives, by the rules of the customers' own forms."""
    parse = _RULES.get(name) or cells.printed(plain.max_length or 200)
    field = RecordField(parse, label=plain.label, required=plain.required, widget=plain.widget)
    field.help_text = plain.help_text
    # A browser would cut 123-4567 short, since the column has no room for the hyphen.
    field.widget.attrs.pop("maxlength", None)
    return field


def keep_stored(form: forms.BaseForm, record: Model) -> None:
    """What the record already holds passes, so that an old fault cannot block another change."""
    for name, field in form.fields.items():
        if isinstance(field, ContactField):
            field.stored = getattr(record, name, "")
