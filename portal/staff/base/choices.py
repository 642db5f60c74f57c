"""Keeps other retailers out of what a form or a list's filter offers."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from contracts.editions import stored_catalogue
from contracts.models import Retailer
from portal.oversight.scope import within


def own_codes(user: Any) -> set[str]:
    """The user's retailers, as terms files name them."""
    return set(within(Retailer.objects.all(), user).values_list("code", flat=True))


def others_plans(user: Any) -> set[str]:
    if user.retailer_ids is None:
        return set()
    catalogue, own = stored_catalogue(), own_codes(user)
    return {
        plan for plan in catalogue.plan_codes if catalogue.newest(plan).retailer.code not in own
    }


def narrow_choices(form: forms.BaseForm, user: Any) -> None:
    if user.retailer_ids is None:
        return
    for name, field in form.fields.items():
        if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
            field.queryset = within(field.queryset, user)
        elif name == "plan" and isinstance(field, forms.ChoiceField):
            others, choices = others_plans(user), list[Any](field.choices)  # type: ignore[arg-type]
            field.choices = [choice for choice in choices if choice[0] not in others]


class OwnChoices(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[Any]:
        offered = within(field.related_model._default_manager.select_related(), request.user)
        return [(each.pk, str(each)) for each in offered]
