"""The Django project, and every way in."""

# For the import paths of earlier releases.
import core.moved  # noqa: F401
