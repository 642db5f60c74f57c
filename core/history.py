"""Who changed what, when and why. Triggers write it, so that bulk writes are caught too."""

from collections.abc import Callable
from typing import TypeVar, cast

import pghistory
from django.db import models

M = TypeVar("M", bound=type[models.Model])


def audited(*, inserts: bool = False, exclude: list[str] | None = None) -> Callable[[M], M]:
    """Keep each row as it was before a change. Imported tables leave out inserts, for speed."""
    events = [pghistory.UpdateEvent(row=pghistory.Old), pghistory.DeleteEvent()]
    if inserts:
        events.append(pghistory.InsertEvent())
    return cast(Callable[[M], M], pghistory.track(*events, exclude=exclude))
