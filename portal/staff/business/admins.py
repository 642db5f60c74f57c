"""The lists of time-of-use contracts."""
