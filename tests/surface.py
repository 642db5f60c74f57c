"""What a program can be written against. `python -m tests.surface` lists it, for a release."""

import inspect
import os
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import django
from django.core.management import get_commands, load_command_class
from django.urls import get_resolver

PACKAGES = "billing", "contracts", "core", "portal", "safety"


def modules():
    for package in PACKAGES:
        found = pkgutil.walk_packages(import_module(package).__path__, f"{package}.")
        for name in (each.name for each in found):
            if ".migrations" not in name and not name.endswith("__main__"):
                yield import_module(name)


def arguments(thing):
    """`name=` has a default, and `*name` can only be given by keyword."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        "*" * (each.kind is each.KEYWORD_ONLY) + each.name + "=" * (each.default is not each.empty)
        for each in parameters
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]


def names():
    for module in modules():
        for name, thing in vars(module).items():
            is_own = callable(thing) and getattr(thing, "__module__", None) == module.__name__
            if is_own and not name.startswith("_"):
                yield " ".join(["name", module.__name__, name, *arguments(thing)])


def constants():
    for module in modules():
        source = Path(module.__file__).read_text("utf-8")
        for assigned in re.findall(r"^([A-Z][A-Z_0-9, ]*)(?::.*)? =", source, re.MULTILINE):
            for name in re.findall(r"\b[A-Z]\w*", assigned):
                yield f"constant {module.__name__} {name}"


def routes(resolver, before=""):
    for each in resolver.url_patterns:
        address = before + str(each.pattern)
        yield from routes(each, address) if hasattr(each, "url_patterns") else [f"route {address}"]


def routes_and_flags():
    yield from routes(get_resolver())
    for command in (name for name, app in get_commands().items() if app == "portal"):
        parser = load_command_class("portal", command).create_parser("tanebi", command)
        for action in parser._actions:
            for word in *action.option_strings, *(action.choices or ()):
                yield f"flag {command} {word}"


if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
    django.setup()
    print(*sorted({*names(), *constants(), *routes_and_flags()}), sep="\n")
