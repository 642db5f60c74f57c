"""Asks what a regulator or a customer would, from the documents. It changes nothing."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from django.db.models import Max

from billing.reports.audit import (
    announcements,
    collecting,
    demands,
    gas,
    holders,
    late_amounts,
    methods,
    money,
    stops,
    waiting,
)
from billing.reports.audit.checks import RANKS
from billing.reports.audit.evidence import Found, Sitting
from billing.reports.audit.models import AuditFinding
from billing.reports.audit.papers import papers_in_question
from contracts.models import Contract
from core.db import among
from core.readers import one_snapshot
from core.wording import say

_QUESTIONS = (
    *gas.QUESTIONS,
    *holders.QUESTIONS,
    *stops.QUESTIONS,
    *methods.QUESTIONS,
    *collecting.QUESTIONS,
    *money.QUESTIONS,
    *announcements.QUESTIONS,
    *waiting.QUESTIONS,
)
# These need an account's papers side by side, so they are asked only of accounts in trouble.
_OF_PAPERS = (
    late_amounts.unfounded,
    demands.unfounded,
    stops.without_ground,
    stops.with_money_in_hand,
    collecting.not_collected,
)


class Finding(NamedTuple):
    contract_id: int | None
    supply_point: str
    check: str
    detail: str


def audit(on: date) -> Iterator[Finding]:
    """The findings that nobody has accepted, most serious first."""
    yield from in_words(not_accepted(look(on)))


def look(on: date) -> list[Found]:
    """Every finding, accepted or not, most serious first."""
    with one_snapshot() as snapshot:
        answers = snapshot.read(partial(_ask, Sitting(on)), [*_QUESTIONS, _from_papers])
        found = {each.key: each for answer in answers for each in answer}
    return sorted(found.values(), key=lambda f: (RANKS[f.check], f.contract_id or 0, f.subject))


def _ask(sitting: Sitting, question: Any) -> list[Found]:
    return list(question(sitting))


def _from_papers(sitting: Sitting) -> Iterator[Found]:
    for papers in papers_in_question(sitting):
        for judge in _OF_PAPERS:
            yield from judge(papers, sitting)


def not_accepted(found: list[Found]) -> list[Found]:
    if not found:
        return []
    accepted = AuditFinding.objects.exclude(accepted_date=None).values_list("key")
    sizes = dict(accepted.annotate(Max("size")))
    return [each for each in found if each.key not in sizes or each.size > sizes[each.key]]


def in_words(found: list[Found]) -> Iterator[Finding]:
    named = Contract.objects.filter(pk__in=among({f.contract_id for f in found if f.contract_id}))
    points = dict(named.values_list("pk", "premises__supply_point")) if found else {}
    for each in found:
        point = points.get(each.contract_id or 0, "")
        yield Finding(each.contract_id, point, each.check.value, say(each.evidence))
