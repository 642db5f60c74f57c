"""From meter readings to bills and the ledger."""
