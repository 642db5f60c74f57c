"""From meter readings to bills and the ledger."""

# For the import paths of earlier releases.
import core.moved  # noqa: F401
