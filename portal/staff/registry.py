"""Importing this registers every admin."""

# ruff: noqa: F401
import portal.staff.adoption.admins
import portal.staff.audit.admins
import portal.staff.bills.admins
import portal.staff.cards.admins
import portal.staff.collections.admins
import portal.staff.customers.admins
import portal.staff.customers.enquiries
import portal.staff.customers.places
import portal.staff.logins.admins
import portal.staff.logins.roles
import portal.staff.mail.tasks
import portal.staff.metering.admins
import portal.staff.oversight.admins
import portal.staff.payments.admins
import portal.staff.prices.admins
import portal.staff.requests.admins
import portal.staff.safety.admins
import portal.staff.safety.incident_admins
import portal.staff.system.restores
import portal.staff.terms.admins
import portal.staff.time_of_use.admins

# Last, since the order in which the apps first register is part of the admin's routes.
# isort: split
import portal.staff.banks.admins
import portal.staff.system.additions
import portal.staff.system.admins
