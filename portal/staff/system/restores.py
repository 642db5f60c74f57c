"""The pause after a restore: what the first page says, and lifting it."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from billing.books.money.payments import Refund
from billing.payments.cards import gateway
from core import pause
from core.reasons import Why
from portal.staff.base.links import allowed, task
from portal.staff.base.tasks import Action


def pause_notice(request: HttpRequest) -> dict[str, Any] | None:
    """Every member of staff sees it. Each is offered only the tasks that they may do."""
    if (first := pause.standing().first()) is None:
        return None
    files = "upload_readings upload_payments upload_statement upload_store_payments post_results"
    tasks = *files.split(), *(["reconcile_cards"] if gateway.is_available() else []), "lift_pause"
    return {
        "since": first.backed_up_at,
        "restored_at": first.began_at,
        "mails": pause.mail_in_doubt().count(),
        "links": allowed(request, map(task, tasks)),
    }


def _bank_refunds_in_doubt() -> int:
    """The file that paid them may have been lost, and a bank sends no result that would tell."""
    unsent = Refund.objects.filter(way=Refund.Way.BANK, status=Refund.Status.ORDERED, batch=None)
    restore = pause.standing().last()
    return unsent.filter(created_at__lte=restore.began_at).count() if restore else 0


class LiftForm(forms.Form):
    mail = forms.ChoiceField(
        label=_("The mail that was waiting in the backup"),
        choices={
            "send": _("Send it. Some customers may get it twice."),
            "withhold": _("Withhold it. It counts as not delivered, and notices go by post."),
        },
        widget=forms.RadioSelect,
    )
    reason = forms.CharField(label=_("What was done to reconcile"), max_length=200)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if not pause.mail_in_doubt().exists():
            del self.fields["mail"]


class LiftPause(Action):
    title = _("Lift the pause")
    intro = _(
        "Mail, card charges, debits, refunds and stops begin again at once."
        " A payment that has not been entered again may then be collected twice."
    )
    permission = "core.lift_pause"
    form_class = LiftForm

    def doubts(self, form: Any) -> Iterator[str]:
        if count := _bank_refunds_in_doubt():
            yield gettext(
                "Bank refunds that were waiting in the backup (%(count)s) will go in the next file."
                " If the bank has already paid one, cancel it and record it as a refund in cash."
            ) % {"count": count}

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        withhold = data.get("mail") == "withhold"
        pause.lift(self.request.user.get_username(), why.reason, withhold_mail=withhold)
