"""A customer's question about a bill, and its answer."""
