"""Shows on a record's page whether its next act may go ahead, as the act itself will find."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from billing.receivables.clearance.asking import Act, why_not
from core.wording import say


def clearance(title: object, act: Act) -> dict[str, Any]:
    problem = why_not(act, timezone.localdate())
    if problem:
        answer = _("It may not go ahead today. %(reason)s") % {"reason": say(problem)}
    else:
        answer = _("It may go ahead today.")
    return {"clearance": {"title": title, "answer": answer, "is_clear": problem is None}}
