"""What customers ask for: to start, change or end a contract."""
