import pghistory
import pgtrigger
import pytest
from django.db import ProgrammingError, transaction

from contracts.models import Retailer, TermsFile
from core.db import fetch

pytestmark = pytest.mark.django_db


def test_no_function_catches_an_error_since_large_writes_would_slow_by_the_square():
    ours = "SELECT proname FROM pg_proc WHERE pronamespace = 'public'::regnamespace"

    assert fetch(f"{ours} AND prosrc ~* 'EXCEPTION\\s+WHEN'") == []


def test_a_change_has_its_reason_only_while_one_is_given():
    retailer = Retailer.objects.create(code="mihon", name="見本ガス")
    with pghistory.context(reason="first") as context:
        Retailer.objects.filter(pk=retailer.pk).update(name="一")
        context.metadata["reason"] = "見本の理由"
        Retailer.objects.filter(pk=retailer.pk).update(name="二")
    # As a later transaction on the same connection finds them.
    for name in "id", "metadata":
        fetch(f"SELECT set_config('pghistory.context_{name}', '', true)")
    Retailer.objects.filter(pk=retailer.pk).update(name="三")

    changes = retailer.events.filter(pgh_label="update").order_by("pgh_id")
    reasons = list(changes.values_list("pgh_context__metadata__reason", flat=True))
    assert reasons == ["見本の理由", "見本の理由", None]


def test_a_guard_is_lifted_only_by_name_and_only_for_a_while():
    terms = TermsFile.objects.filter(pk=TermsFile.objects.create(name="mihon", source="").pk)

    def assert_is_guarded():
        with pytest.raises(ProgrammingError, match="Cannot update"), transaction.atomic():
            terms.update(source="changed")

    assert_is_guarded()
    with pgtrigger.ignore("billing.Bill:append_only"):
        assert_is_guarded()
    with pgtrigger.ignore("contracts.TermsFile:no_update"):
        assert terms.update(source="lifted") == 1
    assert_is_guarded()
