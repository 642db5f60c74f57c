"""A customer's personal data: exporting it, and blanking it once the law no longer needs it."""

from core.personal import ANONYMOUS
from portal.operations.personal import other_tables
from portal.operations.personal.anonymising import (
    anonymise,
    anonymise_all,
    anonymise_leftovers,
    to_anonymise,
)
from portal.operations.personal.export import personal_data

__all__ = [
    "ANONYMOUS",
    "anonymise",
    "anonymise_all",
    "anonymise_leftovers",
    "other_tables",
    "personal_data",
    "to_anonymise",
]
