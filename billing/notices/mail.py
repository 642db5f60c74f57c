"""Mail that is written when it is queued."""

import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from functools import lru_cache

from django.conf import settings
from django.template.loader import render_to_string
from django.utils.translation import get_language

from contracts.models import Brand, Retailer
from contracts.models.brands import brand_of
from core.links import url_of
from core.models import Message
from core.outbox import Letter

WRITTEN = "written"


def letter_from(template: str, context: Mapping[str, object]) -> Letter:
    """A template's first line is the subject."""
    subject, body = render_to_string(template, context).strip().split("\n", 1)
    return Letter(subject, body.strip() + "\n")


def signature(name: str, phone: str, is_sample: bool) -> str:
    """For mail that is written without a template."""
    return _signature(name, phone, is_sample, get_language())


@lru_cache(maxsize=64)
def _signature(name: str, phone: str, is_sample: bool, _language: str | None) -> str:
    issuer = {"name": name, "phone": phone, "is_sample": is_sample}
    return render_to_string("mail/_signature.txt", {"issuer": issuer}).strip()


def branded(letter: Letter, brand: Brand | None) -> Letter:
    """With the retailer's logo and colour, if it has chosen any."""
    if brand is None:
        return letter
    logo = f"{url_of('brand_logo', brand.pk)}?v={brand.version}"
    # Only our own addresses become links, and never one that someone has typed into a name.
    lines = [(each, each.startswith(f"{settings.SITE_URL}/")) for each in letter.body.splitlines()]
    context = {"letter": letter, "lines": lines, "brand": brand, "logo": brand.logo and logo}
    return replace(letter, html=render_to_string("mail/branded.html", context))


def awaited(recipient: str, letter: Letter) -> Message:
    """Unsaved: sign-in mail or an alert. It goes before all else, and never on paper."""
    payload, priority = json.dumps(asdict(letter)), Message.Priority.AWAITED
    return Message(topic=WRITTEN, recipient=recipient, payload=payload, priority=priority)


def queue_letter(recipient: str, retailer: Retailer, title: str, paragraphs: list[str]) -> None:
    """For an address that is not proven yet, so that nothing may follow it by post."""
    context = {"issuer": retailer, "title": title, "paragraphs": paragraphs}
    awaited(recipient, branded(letter_from("mail/written.txt", context), brand_of(retailer))).save()
