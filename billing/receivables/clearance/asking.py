"""The one question that every path asks at the moment of acting."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Protocol

from billing.receivables.clearance.facts import Facts
from core.problems import Problem


class Act(Protocol):
    """Something that we might do to a customer's gas or money: see `supply` and `money`."""

    @property
    def contract_ids(self) -> Iterable[int]: ...

    def obstacles(self, facts: Facts) -> Iterator[Problem]: ...


def why_not(act: Act, on: date, facts: Facts | None = None) -> Problem | None:
    """None when it may go ahead. A batch passes the `facts` of all its contracts."""
    return next(act.obstacles(facts or Facts(act.contract_ids, on)), None)


def require(act: Act, on: date) -> None:
    if problem := why_not(act, on):
        raise problem
