"""A customer's own API tokens."""

from allauth.account.adapter import get_adapter
from django import forms
from django.db import transaction
from django.db.models.functions import Now
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from portal.customer.access import private
from portal.logins.models import Token
from portal.logins.sessions import password_again
from portal.logins.tokens import issue, lifetime_field, standing
from portal.oversight.models import Deed
from portal.oversight.trail import new_deed


class TokenForm(forms.Form):
    name = forms.CharField(label=_("used by"), max_length=100)
    scope = forms.ChoiceField(
        label=_("scope"), choices=[(each.value, each.label) for each in Token.OF_CUSTOMERS]
    )
    days = lifetime_field()


@private
@password_again
def own_tokens(request: HttpRequest) -> HttpResponse:
    own = standing().filter(created_by=request.user.pk or 0, scope__in=Token.OF_CUSTOMERS)
    secret = ""
    if (key := request.POST.get("revoke", "")).isdecimal():
        own.filter(pk=key[:18]).update(revoked_at=Now())
        return redirect("tokens")
    form = TokenForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        data = form.cleaned_data
        token = Token(created_by_id=request.user.pk, name=data["name"], scope=data["scope"])
        with transaction.atomic():
            secret, form = issue(token, data["days"]), TokenForm()
            new_deed(request, _("API token made"), None, token.scope, Deed.Kind.SIGN_IN).save()
            get_adapter().send_notification_mail("token_made", request.user)
    return render(request, "customer/tokens.html", {"form": form, "tokens": own, "secret": secret})
