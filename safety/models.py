"""Django finds an app's models here. Each lives beside the code that uses it."""

# ruff: noqa: F401
from safety.visits import models as visits
from safety.works import models as works
