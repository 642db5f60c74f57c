"""The admin's features. Importing this registers their lists."""

from importlib import import_module
from pkgutil import iter_modules

# The order in which the apps first register a list is part of the admin's routes.
FEATURES = """
customers bills logins system safety
adoption audit banks cards collections mail metering
oversight payments prices requests terms time_of_use
""".split()

for _name in FEATURES:
    _feature = import_module(f"portal.staff.{_name}")
    for _module in sorted(each.name for each in iter_modules(_feature.__path__))[::-1]:
        if _module.endswith("admins"):
            import_module(f"{_feature.__name__}.{_module}")
