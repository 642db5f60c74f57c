"""A program that was written against a release keeps working."""

import inspect
import lzma
import re
import subprocess
import sys
import warnings
from importlib import import_module

import pytest
from django.conf import settings

from billing.books.ledger import LedgerAccount
from core.history import audited
from core.moved import MOVED
from portal.staff.base.admins import StaffAdmin
from tests import surface

RELEASED = lzma.decompress((settings.ASSETS / "tests/data/release-1-surface.txt.xz").read_bytes())
LINES = RELEASED.decode().splitlines()


def can_still_be_called(thing, arguments):
    """With the fewest arguments, with all by position, and with all by keyword."""
    if not arguments:
        return all(each.endswith("=") for each in surface.arguments(thing))
    names = [each.strip("*=") for each in arguments]
    placed = [each.strip("=") for each in arguments if not each.startswith("*")]
    needed = [each.strip("*") for each in arguments if not each.endswith("=")]
    signature = inspect.signature(thing)
    only_placed = [n for n, p in signature.parameters.items() if p.kind is p.POSITIONAL_ONLY]
    try:
        for by_place, given in (only_placed, needed), (only_placed, names), (placed, names):
            by_name = {name: name for name in given if name not in by_place}
            bound = signature.bind(*by_place, **by_name).arguments
            if any(bound.get(name, name) != name for name in by_place):
                return False
    except TypeError:
        return False
    return True


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_released_name_can_be_imported_and_called_as_it_was():
    names = [line.split()[1:] for line in LINES if line.startswith("name ")]
    assert len(names) > 1000
    broken = [
        (module, name)
        for module, name, *arguments in names
        if not can_still_be_called(getattr(import_module(module), name), arguments)
    ]
    assert broken == []


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_released_constant_is_there():
    constants = [line.split()[1:] for line in LINES if line.startswith("constant ")]
    assert len(constants) > 100
    assert [each for each in constants if not hasattr(import_module(each[0]), each[1])] == []


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_star_import_and_a_path_through_a_package_still_work():
    found = {}
    exec("from billing.ledger.models import *\nimport core, portal", found)
    assert found["Account"] is LedgerAccount
    assert found["portal"].staff.admins.base.StaffAdmin is StaffAdmin
    assert found["core"].audit.audited is audited


def test_a_changed_signature_would_be_noticed():
    assert can_still_be_called(lambda a, b=1, *, c=2: None, ["a", "b="])
    for changed in lambda a: None, lambda b, a=1: None, lambda a, b: None, lambda a, c=1: None:
        assert not can_still_be_called(changed, ["a", "b="])


def in_order(line):
    """The admin names its apps in one route, in the order in which they were imported."""
    return re.sub(r"\w+(\|\w+)+", lambda found: "|".join(sorted(found[0].split("|"))), line)


def test_every_released_route_and_flag_is_there():
    released = {in_order(line) for line in LINES if line.startswith(("route ", "flag "))}
    assert released - set(map(in_order, surface.routes_and_flags())) == set()


def test_every_line_of_the_table_leads_somewhere():
    with warnings.catch_warnings(action="ignore"):
        for old, new in MOVED.items():
            (module, _, name), (home, _, new_name) = old.partition(":"), new.partition(":")
            found, meant = import_module(module), import_module(home)
            if name:
                found, meant = getattr(found, name), getattr(meant, new_name or name)
            assert found is meant, old


def test_an_old_path_warns_the_line_that_uses_it_and_our_own_code_uses_none():
    program = """
import django, warnings
warnings.filterwarnings("error", ".* is now ")
django.setup()
from tests import surface
list(surface.modules())
warnings.simplefilter("always")
from billing.bills import models
from billing.collections.models import Notice
"""
    run = subprocess.run(
        [sys.executable, "-c", program], cwd=settings.ASSETS, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    assert [line.partition("DeprecationWarning: ")[::2] for line in run.stderr.splitlines()] == [
        ("<string>:8: ", "billing.bills.models is now billing.books.bills."),
        ("<string>:9: ", "billing.collections.models is now billing.receivables.cases."),
        ("<string>:9: ", "billing.collections.models.Notice is now billing.notices.models.Notice."),
    ]
