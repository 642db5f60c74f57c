"""Old and new amounts side by side, before anything is stored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from billing.runs.accounts import Account, Standing
from billing.runs.billing import preview
from billing.runs.drafting import Outcome
from billing.runs.pricing import Draft
from billing.usage.facts import Held


@dataclass(frozen=True)
class Change:
    account: Account
    old: Standing | None = None
    new: Draft | None = None
    held: Held | None = None

    @property
    def difference(self) -> int:
        return (self.new.total if self.new else 0) - (self.old.total if self.old else 0)


def preview_changes(contract_ids: Sequence[int], on: date) -> list[Change]:
    return [change for outcome in preview(contract_ids, on=on) for change in _changes(outcome)]


def _changes(outcome: Outcome) -> Iterator[Change]:
    for old in outcome.cancelled:
        yield Change(outcome.account, old)
    for draft in outcome.drafts:
        yield Change(outcome.account, draft.replaces, draft)
    if outcome.held:
        yield Change(outcome.account, held=outcome.held)
