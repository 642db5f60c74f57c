"""The bill run, in chunks that any number of processes can share."""
