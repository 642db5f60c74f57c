"""The admin's pages for time-of-use contracts."""
