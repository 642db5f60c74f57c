"""From an overdue bill to a lawful stop, and back."""
