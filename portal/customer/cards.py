"""Saving a card and paying with it. These pages alone load Stripe's script."""

import logging
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from billing.books.money.card_charges import DECLINES
from billing.books.money.payments import Method
from billing.payments.cards import charging, gateway, saving
from billing.payments.cards.answers import State
from billing.payments.cards.gateway import BadSignature, Gateway, NoAnswer, Refused
from contracts.models import Contract
from core.failures import ServiceDown
from core.problems import Problem
from core.wording import say
from portal.customer.access import choose_contract, private
from portal.customer.payments import payments_url
from portal.logins.sessions import ask_for_password, gave_password_lately

logger = logging.getLogger(__name__)


@private
@require_POST
def save_card(request: HttpRequest) -> HttpResponse:
    contract, today = choose_contract(request)[0], timezone.localdate()
    try:
        if "done" not in request.POST:
            # Not at the end, where the card service already has the card.
            if not gave_password_lately(request):
                return ask_for_password(request)
            setup_id = saving.begin(contract, today).details["setup"]
            return _stripe_page(request, contract, "save", Gateway().saving_secret(setup_id))
        cards = contract.methods.filter(kind=Method.Kind.CARD).exclude(status=Method.Status.ENDED)
        if (latest := cards.order_by("pk").last()) and saving.finish(latest, today):
            messages.success(request, _("Your card has been saved."))
        else:
            messages.error(request, _("Your card could not be saved. Please try again."))
    except (ServiceDown, Refused) as trouble:
        _apologise(request, trouble)
    except Problem as problem:
        messages.error(request, say(problem))
    return redirect(payments_url(contract))


@private
@require_POST
def pay_now(request: HttpRequest) -> HttpResponse:
    contract, today = choose_contract(request)[0], timezone.localdate()
    latest = contract.card_charges.filter(method__holder__until_date=None).order_by("pk").last()
    try:
        if "done" in request.POST and latest:
            intent = charging.advance(latest, today, Gateway())
        else:
            intent = charging.pay_now(contract, today)
    except (ServiceDown, Refused) as trouble:
        _apologise(request, trouble, will_go_on=charging.take_over(contract, today))
        return redirect(payments_url(contract))
    except Problem as problem:
        messages.error(request, say(problem))
        return redirect(payments_url(contract))
    if intent.state is State.NEEDS_CUSTOMER and "done" not in request.POST:
        return _stripe_page(request, contract, "confirm", intent.secret)
    if intent.state is State.SUCCEEDED:
        messages.success(request, _("Thank you. Your payment has been received."))
    elif intent.state is State.FAILED:
        messages.error(request, DECLINES.get(intent.failure, DECLINES[""]))
    else:
        messages.info(request, _("We are waiting for the card company's answer."))
    return redirect(payments_url(contract))


def _apologise(request: HttpRequest, trouble: Problem, *, will_go_on: bool = False) -> None:
    """The trouble's own words are for staff."""
    logger.warning("A card page could not go on: %s", trouble)
    if will_go_on:
        words = _(
            "We cannot reach the card company just now. We have your request and will complete it,"
            " so there is no need to pay again."
        )
    else:
        words = _("Cards cannot be used just now, through no fault of yours. Please try later.")
    messages.error(request, words)


def _stripe_page(request: HttpRequest, contract: Contract, step: str, secret: str) -> HttpResponse:
    context = {
        "contract": contract,
        "step": step,
        "secret": secret,
        "key": settings.STRIPE_PUBLISHABLE_KEY,
        "script": settings.STRIPE_JS_URL,
    }
    response = render(request, "customer/card.html", context)
    origins = [
        "{0.scheme}://{0.netloc}".format(urlsplit(url))
        for url in (settings.STRIPE_JS_URL, settings.STRIPE_API_URL)
    ]
    hosts = [*origins, "https://*.js.stripe.com", "https://hooks.stripe.com"]
    response._csp_update = {"default-src": hosts, "style-src": ["'self'", "'unsafe-inline'"]}  # type: ignore[attr-defined]
    return response


@csrf_exempt
@require_POST
def stripe_webhook(request: HttpRequest) -> HttpResponse:
    if not gateway.is_available():
        return HttpResponse(status=404)
    try:
        signature = request.headers.get("Stripe-Signature", "")
        charging.handle_webhook(request.body, signature, timezone.localdate())
    except BadSignature:
        return HttpResponse(status=400)
    except (NoAnswer, Refused):
        # Stripe sends it again.
        return HttpResponse(status=503)
    return HttpResponse(status=204)
