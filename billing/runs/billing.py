"""Bills contracts. A chunk of the run and a single contract take this same path."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from django.db import DataError, IntegrityError, transaction

from billing.runs import agenda, price_changes
from billing.runs.checks import unexpected
from billing.runs.drafting import Outcome, draft_accounts
from billing.runs.hold_updates import count_holds, record_holds
from billing.runs.issuing import issue
from billing.runs.loading import load_accounts
from billing.runs.pricing import Pricer
from contracts import locks
from core.db import prefer_indexes


class Tally(NamedTuple):
    billed: int
    reversed: int
    held: int
    yen: int


def preview(contract_ids: Sequence[int], *, on: date, as_a_trial: bool = False) -> list[Outcome]:
    return draft_accounts(load_accounts(contract_ids, on), Pricer(on, as_a_trial=as_a_trial))


def bill_contracts(contract_ids: Sequence[int], *, on: date) -> Tally:
    """The caller holds the lock on these contracts."""
    prefer_indexes()
    return _tally(_bill(contract_ids, on))


def bill_block(block: int, *, on: date) -> Tally:
    """Those of its contracts that are due. `held` also counts the others that are held."""
    prefer_indexes()
    if not (due := agenda.take_due(block, on)):
        return Tally(0, 0, count_holds(locks.ids_in(block)), 0)
    locks.lock_contracts(due)
    outcomes = _bill(due, on)
    agenda.put_back(due, outcomes, on)
    tally = _tally(outcomes)
    return tally._replace(held=tally.held + count_holds(locks.ids_in(block), besides=due))


def _bill(contract_ids: Sequence[int], on: date) -> list[Outcome]:
    are_prices_still = price_changes.hold_prices_still()
    outcomes = _issue_or_hold(preview(contract_ids, on=on), on)
    if not are_prices_still:
        price_changes.mark_for_the_next_run(outcomes)
    record_holds({each.account.contract_id: each.held for each in outcomes}, on)
    return outcomes


def _tally(outcomes: Sequence[Outcome]) -> Tally:
    charges = [draft.total for each in outcomes for draft in each.drafts]
    reversed_totals = [old.total for each in outcomes for old in each.reversed]
    held = sum(each.held is not None for each in outcomes)
    return Tally(len(charges), len(reversed_totals), held, sum(charges) - sum(reversed_totals))


def _issue_or_hold(outcomes: Sequence[Outcome], on: date) -> list[Outcome]:
    """When the database refuses a row, halve the batch until the bad contract is alone."""
    try:
        with transaction.atomic():
            issue(outcomes, on)
    except (DataError, IntegrityError) as error:
        if len(outcomes) == 1:
            return [Outcome(outcomes[0].account, held=unexpected(outcomes[0].account, error))]
        half = len(outcomes) // 2
        return _issue_or_hold(outcomes[:half], on) + _issue_or_hold(outcomes[half:], on)
    return list(outcomes)
