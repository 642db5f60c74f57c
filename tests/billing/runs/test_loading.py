"""A chunk must cost by its own contracts, whatever the planner knows of the tables."""

from billing.runs.loading import _CONTRACTS
from core.db import array, fetch, prefer_indexes


def rows_read(plan, table):
    own = plan["Actual Rows"] * plan["Actual Loops"] if plan.get("Relation Name") == table else 0
    return own + sum(rows_read(each, table) for each in plan.get("Plans", ()))


def test_only_the_chunks_own_holders_are_read(office):
    contracts = [office.contract(n) for n in range(1, 31)]
    prefer_indexes()
    chunk = array([*range(-2000, 0), contracts[0].pk])
    ((explained,),) = fetch(
        f"EXPLAIN (ANALYZE, FORMAT JSON) {_CONTRACTS}",
        {"ids": chunk, "rechecked": array([]), "since": array([])},
    )
    assert rows_read(explained[0]["Plan"], "contracts_holder") == 1
