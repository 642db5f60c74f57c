"""The outbox, and mail and post that have come back."""
