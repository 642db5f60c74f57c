"""Keeps imports, payments, stops and the run from working on one contract at once."""

from collections.abc import Iterable

from core.db import lock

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
