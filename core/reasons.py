"""Who made a change, and why."""

from typing import NamedTuple


class Why(NamedTuple):
    reason: str
    user_id: int | None = None
