"""The lists of visits and surveys."""
