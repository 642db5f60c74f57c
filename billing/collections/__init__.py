"""Deposits, and the way from an overdue bill to a lawful stop and back."""
