"""Importing this registers every admin."""

# ruff: noqa: F401
from portal.staff.admins import (
    bills,
    collections,
    contracts,
    metering,
    payments,
    prices,
    system,
    terms,
)
