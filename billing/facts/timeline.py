"""Loads what varies from period to period, for many contracts at once."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from billing.facts.rises import put_off
from contracts.terms.contracting import Choice
from core.db import array, fetch

_PLANS = """
SELECT p.contract_id, p.earlier_plan, p.earlier_discount, p.plan, p.discount, (
    SELECT r.date + 1 FROM billing_reading r
    WHERE r.contract_id = p.contract_id AND r.date >= p.date AND NOT r.void
      AND r.kind IN ('regular', 'absent') ORDER BY r.date LIMIT 1
) FROM billing_planchange p WHERE p.contract_id = ANY(%s::bigint[]) ORDER BY p.date, p.id
"""

_POSTPONEMENTS = """
SELECT contract_id, kind, month, date FROM billing_postponement
WHERE contract_id = ANY(%s::bigint[])
"""


@dataclass(slots=True)
class Timeline:
    # Oldest first, each with its first day. One whose reading has not come is left out.
    choices: list[tuple[date, Choice]] = field(default_factory=list)
    # By kind and month.
    postponed: dict[tuple[str, date], date] = field(default_factory=dict)
    # By edition and plan: the day of a price rise whose notice went late.
    rises: dict[tuple[str, str], date] = field(default_factory=dict)

    def choice_on(self, day: date) -> Choice | None:
        return next((choice for since, choice in reversed(self.choices) if since <= day), None)


def load_timelines(contract_ids: Iterable[int]) -> dict[int, Timeline]:
    """Only for the contracts that have one."""
    contract_ids = list(contract_ids)
    ids = [array(contract_ids)]
    found: dict[int, Timeline] = defaultdict(Timeline)
    for contract_id, old_plan, old_discount, plan, discount, since in fetch(_PLANS, ids):
        choices = found[contract_id].choices
        if not choices:
            choices.append((date.min, Choice(old_plan, old_discount)))
        if since:
            choices.append((since, Choice(plan, discount)))
    for contract_id, kind, month, day in fetch(_POSTPONEMENTS, ids):
        found[contract_id].postponed[kind, month] = day
    for contract_id, rises in put_off(contract_ids).items():
        found[contract_id].rises = rises
    return dict(found)
