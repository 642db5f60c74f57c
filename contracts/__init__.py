"""Supply terms, and who is supplied where under them."""

# For the import paths of earlier releases.
import core.moved  # noqa: F401
