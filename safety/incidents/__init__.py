"""Leaks, and interruptions of supply."""
