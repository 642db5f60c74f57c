"""The bank's list of what came into our account, and whose each transfer is."""
