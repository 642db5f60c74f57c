"""Keeps imports, payments, stops and the run from working on one contract at once."""

from collections.abc import Iterable

from core.db import fetch, lock

# Contracts are billed and locked in blocks of consecutive ids.
BLOCK_SIZE = 2000


def ids_in(block: int) -> range:
    return range(block * BLOCK_SIZE, (block + 1) * BLOCK_SIZE)


def lock_all_contracts() -> None:
    lock("contracts")


def lock_block(block: int) -> None:
    lock("contracts", shared=True)
    lock(f"contracts {block}")


def lock_contracts(contract_ids: Iterable[int]) -> None:
    for block in sorted({contract_id // BLOCK_SIZE for contract_id in contract_ids}):
        lock_block(block)


def blocks() -> list[int]:
    """Those that hold a contract, found by skipping along the primary key."""
    sql = """
    WITH RECURSIVE found (block) AS (
        SELECT min(id) / %(size)s FROM contracts_contract UNION ALL
        SELECT (SELECT min(id) / %(size)s FROM contracts_contract
                WHERE id >= (block + 1) * %(size)s)
        FROM found WHERE block IS NOT NULL
    ) SELECT block FROM found WHERE block IS NOT NULL
    """
    return [block for (block,) in fetch(sql, {"size": BLOCK_SIZE})]
