"""Deciding what a colleague has asked for."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from billing.receivables.clearance.second_person import watch
from contracts.models import Contract
from core.narrowing import Records
from core.problems import Problem, gettext_noop
from core.reasons import Why
from core.tables.writer import excel_lines
from core.wording import number, yen
from portal.logins.models import User
from portal.oversight import second_person
from portal.oversight.masking import sees_accounts
from portal.oversight.models import Approval
from portal.oversight.trail import record_deed
from portal.staff.base import approvals
from portal.staff.base.approvals import Lapsed
from portal.staff.base.links import sent_to
from portal.staff.base.listings import Listing
from portal.staff.base.tasks import Action, TwoPersonAction
from portal.staff.base.views import StaffView
from portal.web.downloads import csv_download

SHOWN_MATTERS = 200


def what_was_asked(approval: Approval, user: Any) -> list[Listing]:
    matters, typed = approval.matters or [], approval.data.get("number", "").strip()
    hidden = {typed: f"****{typed[-3:]}"} if typed and not sees_accounts(user) else {}
    entered = [[hidden.get(cell, cell) for cell in row] for row in approval.summary]
    entered.append([gettext("asked by"), str(approval.asked_by)])
    rows = list(approvals.in_words(matters[:SHOWN_MATTERS], user))
    if len(matters) > 1:
        lines = gettext("All %(count)s lines") % {"count": number(len(matters))}
        rows.append((lines, "", yen(sum(each["amount"] for each in matters)), ""))
    return [
        Listing(gettext("Amounts and accounts"), rows, approvals.headings()),
        Listing(gettext("Details"), entered),
    ]


class Decline(Action):
    title = _("Decline or take back")
    permission = "portal.view_approval"
    model = Approval

    def get_context_data(self, **values: Any) -> dict[str, Any]:
        return super().get_context_data(before=what_was_asked(self.record, self.user), **values)

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        self._decide(approved=False)

    def _task(self, user: Any) -> Any:
        return sent_to(self.request, self.record.path, self.record.data, user)

    def _decide(self, *, approved: bool) -> None:
        if not self._task(self.user).has_permission():
            raise Problem(gettext_noop("Only someone who may do this themselves can decide it."))
        waiting = Approval.objects.filter(pk=self.record.pk, approved=None)
        if not waiting.update(approved=approved, decided_by=self.user_id):
            raise Problem(gettext_noop("This has already been decided."))


class Approve(Decline):
    title = _("Approve it, and carry it out")

    def needs_password(self) -> bool:
        return any(each["account"] for each in self.record.matters or ())

    def doubts(self, form: Any) -> Iterable[str]:
        """The task's own, as things stand today."""
        task = self._task(self.user)
        if isinstance(task, Action) and task.is_open() and (asked := task.own_form()).is_valid():
            return task.doubts(asked)
        return ()

    def carry_out(self, form: Any, why: Why) -> HttpResponse:
        try:
            with transaction.atomic():
                return super().carry_out(form, why)
        except Lapsed as problem:
            waiting = Approval.objects.filter(pk=self.record.pk, approved=None)
            waiting.update(approved=False, lapsed=True)
            return self.refuse(form, problem)

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        self._check_is_another_person()
        self._decide(approved=True)
        if not self._task(self.user).is_open():
            raise Problem(gettext_noop("Only someone who may do this themselves can decide it."))
        # As the asker's, so that it reaches no further than they may.
        if not (task := self._task(self.record.asked_by)).is_open():
            raise Lapsed(gettext_noop("It has lapsed: whoever asked for it may no longer do it."))
        with watch(self.user_id) as matters:
            reason = task.do_as_approved(on)
        if _has_changed(self.record, task.record, approvals.as_stored(matters)):
            raise Lapsed
        record_deed(self.request, task.title, task.record, reason)

    def _check_is_another_person(self) -> None:
        if self.record.asked_by_id == self.user_id:
            raise Problem(gettext_noop("Someone else must approve what you asked for."))
        if second_person.may_be_one_person(self.record.asked_by_id, self.user_id):
            raise Problem(
                gettext_noop(
                    "One person made one or both of these logins, so they count as one until"
                    " another colleague vouches for them."
                )
            )


def _has_changed(approval: Approval, record: Any, matters: list[dict[str, Any]]) -> bool:
    if approval.matters is not None:
        return bool(approval.matters != matters)
    # Database 1 kept only what was typed, which held for the holder of that day.
    since = isinstance(record, Contract) and record.holder.since_date
    return bool(since and since >= timezone.localdate(approval.created_at))


class DownloadMatters(StaffView):
    title = _("Download every line")
    asks_for_password = True
    permission = "portal.view_approval"
    model = Approval

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        rows = list(approvals.in_words(self.record.matters or [], self.user))
        return csv_download(f"approval-{pk}", excel_lines(approvals.headings(), rows))


class Vouch(TwoPersonAction):
    title = _("Vouch that this login is a colleague of their own")
    intro = _("Until then, it and whoever made it cannot approve each other's work.")
    awaiting = _("Another colleague is asked to vouch for the login.")
    permission = "portal.view_approval"
    model = User

    def has_permission(self) -> bool:
        """An auditor only looks."""
        acts = any(".view_" not in each for each in self.user.get_all_permissions())
        return acts and super().has_permission()

    def own(self, records: Records) -> Records:
        return super().own(records).exclude(made_by=None)

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        second_person.vouch_for(self.record)
