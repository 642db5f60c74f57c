"""Readings, rounds, faulty meters and interruptions."""
