import pgtrigger
import pytest
from pgtrigger import registry

from contracts.models import TermsFile


def guard(name):
    return pgtrigger.Protect(name=name, operation=pgtrigger.Delete)


def test_the_indexes_hold_what_pgtrigger_would_work_out():
    indexed = registry._registry

    assert type(indexed) is not registry._Registry
    assert indexed.by_db_table == registry._Registry.by_db_table.fget(indexed)
    assert indexed.pg_function_names == registry._Registry.pg_function_names.fget(indexed)


def test_a_name_that_is_taken_is_still_refused():
    with pytest.raises(KeyError, match="already used"):
        guard("no_update").register(TermsFile)


def test_a_name_is_free_again_once_its_trigger_is_gone():
    before = pgtrigger.registered()
    for trigger in guard("sample"), guard("sample"):
        trigger.register(TermsFile)
        trigger.unregister(TermsFile)

    assert pgtrigger.registered() == before
