"""Overdue cases, pauses and notices."""
