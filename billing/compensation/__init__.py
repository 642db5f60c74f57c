"""補償料: proposing, deciding and warning of it."""
