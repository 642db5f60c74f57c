"""Contracts that cannot be billed until someone acts."""
