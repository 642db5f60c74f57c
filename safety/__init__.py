"""Duties, visits, surveys, incidents and gas works."""
