"""Convenience-store slips, and the collecting agent's files."""
