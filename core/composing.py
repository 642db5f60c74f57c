"""Turning the outbox's messages into letters, many at a time where a topic allows it."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from threading import Lock

from django.db import transaction
from django.db.models import QuerySet

from core.models import Message

# How many letters are written before their turn, and for how long they are then good.
_AHEAD, _FRESH_SECONDS = 250, 2
_MISSING = None, -inf


@dataclass(frozen=True)
class Letter:
    subject: str
    body: str
    # The same words, for mail programs that show HTML.
    html: str = ""


Composers = Mapping[str, Callable[[str], Letter]]


@dataclass(frozen=True)
class InBulk:
    """A composer that writes many letters, by payload, in the queries that one would take."""

    many: Callable[[Sequence[str]], Mapping[str, Letter]]
    # Other work may call such a mail back, and must not wait while a whole group is sent.
    can_be_withdrawn: bool = False

    def __call__(self, payload: str) -> Letter:
        return self.many([payload])[payload]


class Writer:
    """It serves the threads of one delivery."""

    def __init__(self, composers: Composers) -> None:
        self._composers, self._looks_ahead = composers, True
        # By topic and payload, each with the time at which it is stale.
        self._letters: dict[tuple[str, str], tuple[Letter, float]] = {}
        self._writing_ahead = Lock()

    def goes_in_groups(self, message: Message) -> bool:
        composer = self._composers.get(message.topic)
        is_bulk = message.priority == Message.Priority.BULK
        return is_bulk and isinstance(composer, InBulk) and not composer.can_be_withdrawn

    def prepare(self, group: Sequence[Message], following: Callable[[], QuerySet[Message]]) -> None:
        """Mail that can be withdrawn comes one at a time, so `following` is written with it."""
        topic, payloads = group[0].topic, [each.payload for each in group]
        if not isinstance(composer := self._composers.get(topic), InBulk):
            return
        if not composer.can_be_withdrawn:
            self._write(topic, composer, payloads)
            return
        with self._writing_ahead:
            _letter, stale_at = self._letters.get((topic, payloads[0]), _MISSING)
            if self._looks_ahead and stale_at <= time.monotonic():
                payloads += following().values_list("payload", flat=True)[:_AHEAD]
                self._write(topic, composer, payloads)

    def _write(self, topic: str, composer: InBulk, payloads: list[str]) -> None:
        try:
            with transaction.atomic():
                written = composer.many(payloads)
        except Exception:  # Each is then written alone, and the bad one fails alone.
            self._looks_ahead = False
            return
        now = time.monotonic()
        # Such as those that another sender took.
        for key, (_letter, stale_at) in self._letters.copy().items():
            if stale_at <= now:
                self._letters.pop(key, None)
        for payload, letter in written.items():
            self._letters[topic, payload] = letter, now + _FRESH_SECONDS

    def letter_for(self, message: Message) -> Letter:
        letter, stale_at = self._letters.pop((message.topic, message.payload), _MISSING)
        if letter and time.monotonic() < stale_at:
            return letter
        with transaction.atomic():
            return self._composers[message.topic](message.payload)
