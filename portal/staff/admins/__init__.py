"""The lists of billing's and contracts' records."""
