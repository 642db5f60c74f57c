"""What changes in the life of a contract: its plan, and the dates of its bills."""
