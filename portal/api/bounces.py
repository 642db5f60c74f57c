"""The mail service's signed word that a mail has bounced. Anymail checks and reads it."""

import logging
from typing import Any

from anymail.exceptions import AnymailError
from anymail.signals import EventType, RejectReason
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from core import outbox
from core.failures import alone, collecting
from core.mail_replies import condemns_address
from core.text import one_line
from portal.operations.mail_service import webhook_reader
from portal.workflows.undelivered import record_bounce

logger = logging.getLogger(__name__)

_LOST = EventType.BOUNCED, EventType.REJECTED, EventType.FAILED
_OF_THE_ADDRESS = RejectReason.BOUNCED, RejectReason.INVALID


@csrf_exempt
@require_POST
def mail_webhook(request: HttpRequest) -> HttpResponse:
    if not settings.MAIL_WEBHOOK:
        return HttpResponse(status=404)
    reader = webhook_reader()
    try:
        reader.run_validators(request)
        events = reader.parse_events(request)
    except (
        AnymailError,
        AttributeError,
        LookupError,
        RecursionError,
        TypeError,
        ValueError,
    ) as error:
        logger.warning("A mail webhook was refused: %s", type(error).__name__)
        return HttpResponse(status=400)
    with collecting() as failures:
        for event in events:
            if event.event_type in _LOST:
                _take(event)
    # The service then sends them all again, and each counts once.
    return HttpResponse(status=503 if failures else 200)


def _take(event: Any) -> None:
    message = outbox.message_named(str(event.message_id))
    if message is None or message.recipient.lower() != str(event.recipient).lower():
        logger.warning("A bounce names no mail in the outbox: %.100s", event.message_id)
        return
    reply = one_line(str(event.mta_response or "").replace("\0", ""))
    if reply:
        is_dead = condemns_address(reply) and event.esp_event.get("type") != "blocked"
    else:
        is_dead = event.reject_reason in _OF_THE_ADDRESS
    with alone(message):
        cause = reply or event.reject_reason or event.event_type
        record_bounce(message, cause[:500], timezone.localdate(), is_dead=is_dead)
