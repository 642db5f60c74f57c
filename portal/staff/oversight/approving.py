"""Tasks that one person asks for and another carries out."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import resolve
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from billing.corrections.requesting import Why
from contracts.models import Contract
from core.db import lock
from core.problems import Problem, gettext_noop
from portal.staff.admins.base import admin_url
from portal.staff.oversight.models import Approval
from portal.staff.oversight.trail import record_deed, subject_of
from portal.staff.tasks.base import Action

# Kept beside what was entered: an account that one holder gave is not the next one's.
_HOLDER = "_holder"


class TwoPersonAction(Action):
    """It is tried and rolled back, so that nobody is asked to approve what cannot be done."""

    button = _("Ask for approval")

    def carry_out(self, form: Any, why: Why) -> HttpResponse:
        with transaction.atomic():
            self.act(form.cleaned_data, timezone.localdate(), why)
            transaction.set_rollback(True)
        lock("approvals")
        entered = {name: self.request.POST.get(name, "") for name in form.fields}
        if isinstance(self.record, Contract):
            entered[_HOLDER] = str(self.record.holder.pk)
        facts = {
            "title": str(self.title),
            "subject": subject_of(self.record),
            "summary": list(self.summary(form)),
            "asked_by_id": why.user_id,
        }
        approval, _is_new = Approval.objects.get_or_create(
            path=self.request.path, data=entered, approved=None, defaults=facts
        )
        messages.info(self.request, _("It is carried out once a second person approves it."))
        return redirect(admin_url(approval))

    def summary(self, form: Any) -> Iterator[tuple[str, ...]]:
        for field in form.visible_fields():
            if value := form.cleaned_data.get(field.name):
                yield (
                    str(field.label),
                    str(dict(getattr(field.field, "choices", ())).get(value, value)),
                )


class Decline(Action):
    title = _("Decline or take back")
    permission = "portal.view_approval"
    model = Approval

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        self._decide(approved=False)

    def _decide(self, *, approved: bool) -> Any:
        """Returns the task, as the decider's own."""
        match = resolve(self.record.path)
        task = match.func.view_class(**match.func.view_initkwargs)  # type: ignore[attr-defined]
        task.setup(self.request, **match.kwargs)
        if not task.has_permission():
            raise Problem(gettext_noop("Only someone who may do this themselves can decide it."))
        waiting = Approval.objects.filter(pk=self.record.pk, approved=None)
        if not waiting.update(approved=approved, decided_by=self.user_id):
            raise Problem(gettext_noop("This has already been decided."))
        return task


class Approve(Decline):
    title = _("Approve it, and carry it out")

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        if self.record.asked_by_id == self.user_id:
            raise Problem(gettext_noop("Someone else must approve what you asked for."))
        task = self._decide(approved=True)
        if (asked_for := self.record.data.get(_HOLDER)) and asked_for != str(task.record.holder.pk):
            raise Problem(gettext_noop("The contract has a new holder."))
        form = task.form_class(self.record.data)
        if not form.is_valid():
            raise Problem("%(errors)s", errors=form.errors.as_text())
        task.act(form.cleaned_data, on, Why(form.cleaned_data["reason"], self.record.asked_by_id))
        record_deed(self.request, task.title, task.record, form.cleaned_data["reason"])
