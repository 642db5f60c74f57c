"""Lists that filter only on what they show."""

from typing import Any

from django.contrib.admin.options import IncorrectLookupParameters
from django.http import HttpRequest
from unfold.views import ChangeList


class ShownFiltersOnly(ChangeList):
    """Django would take any column from the address, so a hidden one could be guessed."""

    def get_filters(self, request: HttpRequest) -> Any:
        filters = super().get_filters(request)
        _specs, _has_filters, taken_by_no_filter, *_rest = filters
        if taken_by_no_filter:
            raise IncorrectLookupParameters
        return filters
