"""Mail that is written when it is queued."""

import json
from collections.abc import Mapping
from dataclasses import asdict

from django.template.loader import render_to_string

from contracts.models import Retailer
from core.models import Message
from core.outbox import Letter

WRITTEN = "written"


def letter_from(template: str, context: Mapping[str, object]) -> Letter:
    """A template's first line is the subject."""
    subject, body = render_to_string(template, context).strip().split("\n", 1)
    return Letter(subject, body.strip() + "\n")


def awaited(recipient: str, letter: Letter) -> Message:
    """Unsaved: sign-in mail or an alert. It goes before all else, and never on paper."""
    payload, priority = json.dumps(asdict(letter)), Message.Priority.AWAITED
    return Message(topic=WRITTEN, recipient=recipient, payload=payload, priority=priority)


def queue_letter(recipient: str, retailer: Retailer, title: str, paragraphs: list[str]) -> None:
    """For an address that is not proven yet, so that nothing may follow it by post."""
    context = {"issuer": retailer, "title": title, "paragraphs": paragraphs}
    awaited(recipient, letter_from("mail/written.txt", context)).save()
