"""Keeps imports and the bill run from working on the same contract at once."""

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
