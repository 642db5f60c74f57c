"""Figures that tie to the ledger, and the check that they do."""
