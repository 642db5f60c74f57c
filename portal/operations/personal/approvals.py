"""An approval that has other holders' lines too, and so cannot be blanked whole."""

from django.db.models import BooleanField, Func, JSONField, Value

from contracts.models import Holder
from core.personal import Scope
from portal.oversight.models import Approval

_NO_DETAILS = {"account": None, "note": ""}


def erase_their_lines(scope: Scope) -> None:
    """Each keeps its amount, so that the total is still the one that was approved."""
    theirs = set(scope.rows(Holder).values_list("pk", flat=True))
    has_one = Func(
        "matters",
        Value("$[*] ? (@.holder_id == $theirs[*])"),
        Value({"theirs": list(theirs)}, JSONField()),
        function="jsonb_path_exists",
        output_field=BooleanField(),
    )
    for approval in Approval.objects.filter(has_one).select_for_update().only("matters"):
        approval.matters = [
            line | _NO_DETAILS if line["holder_id"] in theirs else line
            for line in approval.matters or ()
        ]
        approval.save(update_fields=["matters"])
