"""Applying, and asking for changes."""
