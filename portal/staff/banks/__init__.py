"""Our banks, their files and their statements."""
