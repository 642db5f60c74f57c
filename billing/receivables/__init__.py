"""What is owed now, how it is to be paid, and what that does to an overdue case."""
