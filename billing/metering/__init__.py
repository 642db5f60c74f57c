"""Storing readings, and the other facts that usage is worked out from."""
