"""pgtrigger looks through every known trigger for each new one: a sixth of a command's start-up.

This gives its registry an index for each of those searches. Its own checks stay as they are.
"""

from typing import Any

from pgtrigger import registry


class _Indexed(registry._Registry):
    # In place of properties that work these out each time.
    by_db_table: dict[tuple[str, str], Any] = {}
    pg_function_names: set[str] = set()

    def __init__(self, known: Any) -> None:
        self.by_db_table, self.pg_function_names = {}, set()
        super().__init__(known)

    def __setitem__(self, uri: str, entry: Any) -> None:
        super().__setitem__(uri, entry)
        model, trigger = entry
        self.by_db_table[model._meta.db_table, trigger.name] = trigger
        self.pg_function_names.add(trigger.get_pgid(model))

    def __delitem__(self, uri: str) -> None:
        model, trigger = self[uri]
        super().__delitem__(uri)
        del self.by_db_table[model._meta.db_table, trigger.name]
        self.pg_function_names.discard(trigger.get_pgid(model))


def index_it() -> None:
    registry._registry = _Indexed(registry._registry)
