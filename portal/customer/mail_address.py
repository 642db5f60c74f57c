"""Tells a customer that our mail does not reach them, and lets them put that right."""

from email.utils import parseaddr

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts.models import Customer
from portal.customer.access import private
from portal.logins import claims
from portal.logins.models import User
from portal.logins.sessions import password_again
from portal.workflows.contact_changes import tell_of_new_address


@private
@password_again
def mend_address(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, User)
    if not (dead := claims.dead_addresses_of(request.user)):
        return redirect("home")
    if request.method == "POST":
        theirs = Customer.objects.filter(accesses__user=request.user, email__in=dead)
        with transaction.atomic():
            for customer in theirs.exclude(email__iexact=request.user.email):
                tell_of_new_address(customer, timezone.localdate())
            claims.send_notices_to(request.user)
        messages.success(request, _("We will write to %(email)s.") % {"email": request.user.email})
        return redirect("home")
    context = {"dead": sorted(dead), "sender": parseaddr(settings.DEFAULT_FROM_EMAIL)[1]}
    return render(request, "customer/mail_address.html", context)
