"""Taking and correcting readings, and having them billed again."""
