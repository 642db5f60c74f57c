"""Scheduling a new edition of the terms, and telling customers."""
