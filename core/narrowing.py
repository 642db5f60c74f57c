"""How a report is told which records its reader may see."""

from typing import Any, Protocol, TypeVar

from django.db.models import QuerySet

Records = TypeVar("Records", bound=QuerySet[Any, Any])


class Narrow(Protocol):
    def __call__(self, records: Records, /) -> Records: ...


def everything(records: Records, /) -> Records:
    return records
