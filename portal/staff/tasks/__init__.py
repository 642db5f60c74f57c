"""Pages on which staff do one thing."""
