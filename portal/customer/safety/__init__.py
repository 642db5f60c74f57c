"""Visits, appliances, emergencies and gas works, for the customer."""
