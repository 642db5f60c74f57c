"""The kinds of staff page: a form, an action, and a change that previews its effect on bills."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any
from uuid import uuid4

import pghistory
from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.core.cache import cache
from django.db import transaction
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.functional import lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView
from django_stubs_ext import StrOrPromise

from billing.receivables.clearance.second_person import Matter, watch
from billing.runs.billing import bill_contracts
from billing.runs.chunks import start_run
from billing.runs.models import Run
from billing.runs.previews import Change, preview_changes
from contracts.locks import BLOCK_SIZE, lock_around, lock_contracts, take_turn
from contracts.models import Contract
from core.db import among, races_as_problems
from core.problems import Problem, gettext_noop
from core.reasons import Why
from core.wording import say
from portal.oversight import second_person
from portal.oversight.repairs import Repair
from portal.oversight.trail import new_deed
from portal.staff.base.admins import admin_url
from portal.staff.base.approvals import Lapsed, ask_for_approval
from portal.staff.base.choices import narrow_choices
from portal.staff.base.doubts import unlikely_dates
from portal.staff.base.forms import NoteForm, ReasonForm
from portal.staff.base.views import StaffView
from portal.tasks import queue_run

PREVIEWED_CONTRACTS = 100


class StaffTask(StaffView, FormView[Any]):
    template_name = "staff/task.html"
    form_class: type[forms.BaseForm] = forms.Form
    intro: StrOrPromise = ""
    button: StrOrPromise = _("Continue")
    # The admin page to go back to, for a task that has no record.
    list_name = "index"
    awaiting: StrOrPromise = _("It is carried out once a second person approves it.")
    _doubted: dict[str, Any] = {}

    def own_form(self) -> Any:
        narrow_choices(form := self.get_form(), self.user)
        return form

    def post(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        form = self.own_form()
        return self.form_valid(form) if form.is_valid() else self.form_invalid(form)

    def get_initial(self) -> dict[str, Any]:
        return self.request.GET.dict()

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"label_suffix": ""}

    def get_context_data(self, **values: Any) -> dict[str, Any]:
        page = {"title": self.title, "record": self.record, "back": self.get_success_url()}
        page |= self._doubted | {"is_founding": second_person.is_founding(self.user)}
        if "form" not in values:
            values["form"] = self.own_form()
        return admin.site.each_context(self.request) | page | super().get_context_data(**values)

    def get_success_url(self) -> str:
        return admin_url(self.record) if self.record else reverse(f"admin:{self.list_name}")

    def form_valid(self, form: Any) -> HttpResponse:
        reason = form.cleaned_data.get("reason") or ""
        if doubts := list(self.doubts(form)):
            self._doubted = {"doubts": doubts, "doubted": fingerprint({"doubts": doubts})}
        try:
            with races_as_problems(), transaction.atomic(), pghistory.context(reason=reason):
                # Named first, since the task may delete what it is about.
                self.deed = new_deed(self.request, self.title, self.record, reason)
                response = self.ask_first(form) or self.carry_out(form, Why(reason, self.user_id))
                # A page that comes back is a preview, and has changed nothing.
                if not isinstance(response, TemplateResponse):
                    self.deed.save()
                return response
        except Problem as problem:
            return self.refuse(form, problem)

    def refuse(self, form: Any, problem: Problem) -> HttpResponse:
        form.add_error(None, say(problem))
        return self.form_invalid(form)

    def doubts(self, form: Any) -> Iterable[str]:
        """What was entered that is possible but unlikely. It is stored only once confirmed."""
        return ()

    def ask_first(self, form: Any) -> HttpResponse | None:
        mark, sent = self._doubted.get("doubted"), self.request.POST
        if mark is None or mark in (sent.get("seen"), sent.get("doubted")):
            return None
        return self.render_to_response(self.get_context_data(form=form, seen=mark))

    def entries(self, form: Any) -> dict[str, Any]:
        """What was sent, to be sent again later."""
        sent = {name: self.request.POST.getlist(name) or [""] for name in form.fields}
        return {name: each if len(each) > 1 else each[0] for name, each in sent.items()}

    def summary(self, form: Any) -> Iterator[tuple[str, ...]]:
        """What was entered, in words for the second person."""
        for field in form.visible_fields():
            if value := form.cleaned_data.get(field.name):
                is_choice = isinstance(value, str)
                choices = dict(getattr(field.field, "choices", ())) if is_choice else {}
                yield (
                    str(field.label),
                    str(_("Yes") if value is True else choices.get(str(value), value)),
                )

    def carry_out(self, form: Any, why: Why) -> HttpResponse:
        raise NotImplementedError


class Action(StaffTask):
    """It happens once only, however often its form is sent.

    It happens at once, unless its operations need a second person. Then it is rolled back, so
    that nobody is asked to approve what cannot be done.
    """

    always_asks = False
    form_class: type[forms.BaseForm] = NoteForm
    button = _("Confirm")

    def act(self, data: dict[str, Any], on: date, why: Why) -> Model | None:
        """Do it, and return the record to show next if that is a new one."""
        raise NotImplementedError

    def doubts(self, form: Any) -> Iterable[str]:
        return unlikely_dates(form, timezone.localdate())

    def get_context_data(self, **values: Any) -> dict[str, Any]:
        return super().get_context_data(once=uuid4().hex, **values)

    def carry_out(self, form: Any, why: Why) -> HttpResponse:
        # The cache is a table, so the mark is kept or dropped with the action itself.
        once = self.request.POST.get("once", "")
        if once.isalnum() and not cache.add(f"once:{once[:32]}", True, 86_400):
            raise Problem(gettext_noop("This form was already sent, and has been carried out."))
        with transaction.atomic(), watch() as matters:
            made = self.act(form.cleaned_data, timezone.localdate(), why)
            if waits := (matters or self.always_asks) and second_person.binds(self.user):
                transaction.set_rollback(True)
        if waits:
            return self._ask(form, matters)
        if self.record and admin.site.is_registered(self.model):
            entry = f"{self.title}: {why.reason}"
            admin.site.get_model_admin(self.model).log_change(self.request, self.record, entry)
        messages.success(self.request, _("Saved."))
        return redirect(admin_url(made) if made else self.get_success_url())

    def rehearse(self, form: Any, why: Why) -> bool:
        """For a preview: tries it and rolls back. A refusal is put on the form."""
        try:
            with transaction.atomic(), watch():
                self.act(form.cleaned_data, timezone.localdate(), why)
                transaction.set_rollback(True)
        except Problem as problem:
            form.add_error(None, say(problem))
        return not form.errors

    def _ask(self, form: Any, matters: list[Matter]) -> HttpResponse:
        entered = self.entries(form)
        with translation.override(settings.LANGUAGE_CODE):
            self.deed.title = f"{_('Ask for approval')}：{self.title}"
        return redirect(admin_url(ask_for_approval(self, entered, self.summary(form), matters)))

    def do_as_approved(self, on: date) -> str:
        """Returns the asker's reason."""
        if not (form := self.own_form()).is_valid():
            raise Lapsed
        why = Why(form.cleaned_data.get("reason", ""), self.user_id)
        self.act(form.cleaned_data, on, why)
        return why.reason


class BillingTask(StaffTask):
    """The preview is the change itself, rolled back. It is kept only if it still looks the same."""

    form_class: type[forms.BaseForm] = ReasonForm
    # Whether it can wait, to be applied with other changes as one correction.
    can_wait = False
    # For one that needs a second person, whom only such a correction can ask.
    must_wait = False

    def change(self, data: dict[str, Any], why: Why) -> list[int]:
        """Store the change, and return the contracts whose billing it may affect."""
        raise NotImplementedError

    def store(self, data: dict[str, Any], why: Why) -> list[int]:
        """`change`, under its lock, for contracts that this user may work on."""
        if self.contract_id:
            lock_around([self.contract_id])
        else:
            take_turn()
        self.check_are_own(contract_ids := self.change(data, why))
        return contract_ids

    @property
    def contract_id(self) -> int | None:
        """Of the one contract that it is about, if any."""
        if isinstance(self.record, Contract):
            return self.record.pk
        return getattr(self.record, "contract_id", None)

    def doubts(self, form: Any) -> Iterable[str]:
        return unlikely_dates(form, timezone.localdate())

    def ask_first(self, form: Any) -> None:
        """The preview asks."""

    def carry_out(self, form: Any, why: Why) -> HttpResponse:
        if isinstance(self.record, Contract) and self.record.stage == Contract.Stage.VOID:
            raise Problem(gettext_noop("This contract has been voided."))
        if self.must_wait or (self.can_wait and "later" in self.request.POST):
            return self._keep_for_later(form, why)
        today = timezone.localdate()
        contract_ids = self.store(form.cleaned_data, why)
        if len(contract_ids) <= BLOCK_SIZE:
            lock_contracts(contract_ids)
        changes = preview_changes(contract_ids[:PREVIEWED_CONTRACTS], today)
        seen = fingerprint(form.cleaned_data, changes)
        is_shown = changes or self._doubted or len(contract_ids) > PREVIEWED_CONTRACTS
        if is_shown and self.request.POST.get("seen") != seen:
            preview = {"changes": changes, "seen": seen, "reached": len(contract_ids)}
            context = self.get_context_data(form=form, most=PREVIEWED_CONTRACTS, **preview)
            transaction.set_rollback(True)
            return self.render_to_response(context)
        if len(contract_ids) > BLOCK_SIZE:
            return self._in_a_run(today)
        tally = bill_contracts(contract_ids, on=today)
        done = _("Done: %(billed)s billed, %(reversed)s reversed, %(held)s held.")
        messages.success(self.request, done % tally._asdict() if any(tally) else _("Saved."))
        return redirect(self.get_success_url())

    def _keep_for_later(self, form: Any, why: Why) -> HttpResponse:
        repair, _is_new = Repair.objects.get_or_create(
            created_by_id=self.user_id,
            state=Repair.State.WAITING,
            defaults={"reason": why.reason, "retailer_ids": sorted(self.user.retailer_ids or ())},
        )
        entries = {name: each for name, each in self.entries(form).items() if name != "reason"}
        repair.steps.get_or_create(path=self.request.path, entries=entries)
        with translation.override(settings.LANGUAGE_CODE):
            self.deed.title = "：".join([gettext("Add to a correction"), str(self.title)])
        return redirect("staff:apply_repair", repair.pk)

    def _in_a_run(self, today: date) -> HttpResponse:
        to_the_run = hand_to_workers(start_run(today, Run.Source.STAFF, self.user_id))
        if self.user.has_perm("billing.view_run"):
            return to_the_run
        messages.success(self.request, _("Saved. The bills are being worked out again."))
        return redirect(self.get_success_url())

    def check_are_own(self, contract_ids: list[int]) -> None:
        """A meter or a place can have served another retailer too."""
        if (own := self.user.retailer_ids) is not None:
            reached = Contract.objects.filter(pk__in=among(contract_ids))
            if reached.exclude(customer__retailer__in=own).exists():
                raise Problem(
                    gettext_noop(
                        "This would also change another retailer's bills."
                        " Ask a colleague who works for both."
                    )
                )


def hand_to_workers(run: Run) -> HttpResponse:
    transaction.on_commit(lambda: queue_run(run))
    return redirect(admin_url(run))


def fingerprint(data: dict[str, Any], changes: Sequence[Change] = ()) -> str:
    figures = [(change.old and change.old.id, change.difference) for change in changes]
    entered = sorted((name, str(value)) for name, value in data.items())
    return hashlib.sha256(repr((entered, figures)).encode()).hexdigest()


def _asking() -> str:
    return gettext("Ask for approval") if second_person.is_in_force() else gettext("Confirm")


class TwoPersonAction(Action):
    """It needs approval even where it moves no money."""

    always_asks = True
    button: Any = lazy(_asking, str)()
