"""Importing this registers every admin."""

from portal.staff.admins import bills, contracts, metering, prices, system

__all__ = ["bills", "contracts", "metering", "prices", "system"]
