"""What the law asks at every premises, and when."""
