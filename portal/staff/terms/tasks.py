"""Scheduling a new edition of the terms."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.facts.announcements import Announcement
from billing.prices.announcements import scheduling
from contracts.terms.files import parse_edition, read_new
from core.problems import Problem, gettext_noop
from core.reasons import Why
from portal.staff.base.choices import own_codes
from portal.staff.base.tasks import Action, TwoPersonAction


def read_terms(file: Any) -> str:
    return read_new(file, file.name)


class EditionForm(forms.Form):
    source = forms.CharField(widget=forms.HiddenInput, required=False, strip=False)
    file = forms.FileField(label=_("terms file"), required=False)
    reason = forms.CharField(
        label=_("what changes"),
        max_length=1000,
        widget=forms.Textarea({"rows": 4}),
        help_text=_("Customers read this. Changes to their price tables are added for you."),
    )


class ScheduleEdition(TwoPersonAction):
    title = _("Schedule new terms")
    permission = "contracts.add_termsfile"
    template_name = "staff/edition.html"
    form_class = EditionForm
    button = _("Continue")
    asking = TwoPersonAction.button
    keeps_to_retailers = True
    list_name = "billing_announcement_changelist"

    def _propose(self, source: str, name: str = "") -> scheduling.Proposal:
        is_limited = self.user.retailer_ids is not None
        if is_limited and parse_edition(source, name).retailer.code not in own_codes(self.user):
            raise Problem(gettext_noop("These terms are another retailer's."))
        return scheduling.propose(source, name, timezone.localdate())

    def carry_out(self, form: Any, why: Why) -> HttpResponse:
        """A file is only compared. The page sends its text back to be scheduled."""
        if file := form.cleaned_data["file"]:
            proposal = self._propose(read_terms(file), file.name)
            rows = [[_shown(cell) for cell in each] for each in proposal.differences]
            leave_by = min(filter(None, map(proposal.leave_by, proposal.earlier)), default=None)
            preview = {"proposal": proposal, "rows": rows, "leave_by": leave_by}
            return self.render_to_response(self.get_context_data(form=form, **preview))
        if not form.cleaned_data["source"]:
            raise Problem(gettext_noop("Choose the terms file."))
        return super().carry_out(form, why)

    def summary(self, form: Any) -> Iterator[tuple[str, ...]]:
        yield from super().summary(form)
        proposal = self._propose(form.cleaned_data["source"])
        yield from (tuple(map(_shown, each)) for each in proposal.differences)

    def act(self, data: dict[str, Any], on: date, why: Why) -> Announcement:
        return scheduling.schedule(
            self._propose(data["source"].replace("\r\n", "\n")).source, on, why
        )


def _shown(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    return "—" if value is None else str(value)


class WithdrawEdition(Action):
    title = _("Withdraw the new terms")
    intro = _("Customers who have been told of them are told again.")
    permission = "contracts.add_termsfile"
    model = Announcement

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        scheduling.withdraw(self.record, on)
