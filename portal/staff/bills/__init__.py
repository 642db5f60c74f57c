"""Runs, bills, holds, corrections and the ledger."""
