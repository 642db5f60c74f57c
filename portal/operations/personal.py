"""A customer's personal data: exporting it, and blanking it once the law no longer needs it."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import pgtrigger
from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.conf import settings
from django.contrib.admin.models import LogEntry
from django.db import transaction
from django.db.models import Exists, F, Model, OuterRef, Q, QuerySet

from billing.adoption.models import PastUsage
from billing.bills.models import Bill
from billing.collections.models import Case, Notice, Pause
from billing.deposits.models import Deposit
from billing.enquiries.models import Enquiry
from billing.ledger.models import Entry
from billing.metering.models import Reading
from billing.payments.bank.models import Batch
from billing.payments.models import Method, Payment, Refund
from billing.receivables.models import OpenItem
from contracts.locks import lock_contracts
from contracts.models import Contract, Customer, Premises
from contracts.requests.models import Document, Kind, Request, Step
from core.models import Message
from core.months import add_months
from portal.accounts.models import User
from portal.staff.oversight.models import Approval, Deed
from safety.incidents.models import LeakReport
from safety.surveys.models import Appliance
from safety.visits.models import Attempt, Photo, Visit
from safety.works.models import Job

ANONYMOUS = "—"
_NOT_DATA = "working", "search_key", "digest", "key", "content", "litres"


def _blank(names: str, **others: object) -> dict[str, object]:
    return dict.fromkeys(names.split(), "") | others


# Each kind of record, its path to the contract, and what is put in place of its personal fields.
_OF_CONTRACTS: list[tuple[type[Model], str, dict[str, object]]] = [
    (Reading, "contract", {}),
    (PastUsage, "contract", {}),
    (Payment, "contract", _blank("payer")),
    (Method, "contract", {"status": Method.Status.ENDED, "kind": Method.Kind.CARD, "details": {}}),
    (Refund, "contract", _blank("reason", details={})),
    (Deposit, "contract", _blank("guarantor reason")),
    (Case, "contract", _blank("note")),
    (Pause, "contract", _blank("reason")),
    (Notice, "contract", _blank("detail", words={"ja": [ANONYMOUS]})),
    (Enquiry, "contract", _blank("question answer")),
    (Visit, "contract", _blank("note")),
    (Attempt, "visit__contract", _blank("note")),
    (Appliance, "contract", {}),
    (LeakReport, "contract", _blank("caller report")),
    (Job, "contract", _blank("name email phone description note")),
    (Deed, "contract", _blank("subject reason")),
]
_CUSTOMER = _blank("kana email phone mail_postcode mail_address", name=ANONYMOUS)
_REQUEST = _blank(
    "name kana email phone postcode address note guarantor", bank_account={}, login=None
)


def _bills(customer: Customer) -> QuerySet[Bill]:
    """Those in their name, on a contract that they hold or have passed on."""
    held = [
        *customer.contracts.values_list("pk", flat=True),
        *Request.objects.filter(customer=customer).values_list("contract", flat=True),
    ]
    return Bill.objects.filter(
        contract__in=[pk for pk in held if pk], customer_number=customer.number
    )


def personal_data(customer: Customer) -> dict[str, list[dict[str, Any]]]:
    """Where a contract has changed hands, only what is known to be this holder's."""
    own = [
        Customer.objects.filter(pk=customer.pk),
        Premises.objects.filter(contracts__customer=customer),
        customer.contracts.all(),
        Request.objects.filter(customer=customer).exclude(kind=Kind.NAME_CHANGE),
        _bills(customer),
    ]
    found: list[QuerySet[Any]] = list(own)
    for model, path, _blanks in _OF_CONTRACTS:
        theirs = Q(**{f"{path}__holder_since": None})
        if hasattr(model, "created_at"):
            theirs |= Q(created_at__gte=F(f"{path}__holder_since"))
        if model is not Deed:
            found.append(model._default_manager.filter(theirs, **{f"{path}__customer": customer}))
    data = {
        str(each.model._meta.model_name): list(
            each.values(*(f.attname for f in each.model._meta.fields if f.name not in _NOT_DATA))
        )
        for each in found
    }
    return data | {
        "login": [
            {"email": email} for email in customer.accesses.values_list("user__email", flat=True)
        ]
    }


def to_anonymise(on: date) -> QuerySet[Customer]:
    """Gone for the whole retention period, with nothing owed either way."""
    since = add_months(on, -12 * settings.RETENTION_YEARS)
    own = {"contract__customer": OuterRef("pk")}
    needed = (
        Contract.objects.filter(customer=OuterRef("pk")).exclude(end_date__lt=since),
        Request.objects.filter(customer=OuterRef("pk"), received_date__gte=since),
        Entry.objects.filter(date__gte=since, **own),
        OpenItem.objects.filter(**own),
        Deposit.objects.filter(closed_date=None, **own),
    )
    return Customer.objects.filter(*(~Exists(each) for each in needed)).exclude(name=ANONYMOUS)


@transaction.atomic
def anonymise(customer: Customer) -> None:
    """The only change that is ever made to an issued bill. Its amounts stay."""
    contracts = list(customer.contracts.values_list("pk", flat=True))
    lock_contracts(contracts)
    with pgtrigger.ignore():
        _bills(customer).update(customer_name=ANONYMOUS, postcode="", address="")
        for model, path, blanks in _OF_CONTRACTS:
            _scrub(model._default_manager.filter(**{f"{path}__in": contracts}), blanks)
        _scrub_requests(Request.objects.filter(customer=customer))
        Photo.objects.filter(attempt__visit__contract__in=contracts).delete()
        Message.objects.filter(recipient=customer.email).update(
            recipient="", payload="", error="", next_attempt_at=None
        )
        # These name a customer only in words, which a namesake would share.
        if Customer.objects.filter(name=customer.name).count() == 1:
            _scrub_trail(Q(subject=customer.name), Q(object_repr=customer.name))
        logins = list(User.objects.filter(accesses__customer=customer, is_staff=False, groups=None))
        customer.accesses.all().delete()
        for login in logins:
            if not login.accesses.exists():
                _close(login)
        _scrub(Customer.objects.filter(pk=customer.pk), _CUSTOMER)


@transaction.atomic
def anonymise_leftovers(on: date) -> None:
    """What names people and belongs to no one customer."""
    since = add_months(on, -12 * settings.RETENTION_YEARS)
    with pgtrigger.ignore():
        _scrub_requests(
            Request.objects.filter(customer=None, received_date__lt=since).exclude(name="")
        )
        _scrub(
            Job.objects.filter(contract=None, applied_date__lt=since).exclude(name=""),
            _blank("name email phone description note"),
        )
        _scrub_trail(Q(created_at__date__lt=since), Q(action_time__date__lt=since))
        Batch.objects.filter(date__lt=since).exclude(content=b"").update(content=b"")
        Message.objects.filter(created_at__date__lt=since).exclude(recipient="").update(
            recipient="", payload="", error=""
        )


def _scrub_trail(deeds: Q, log_entries: Q) -> None:
    Deed.objects.filter(deeds).exclude(subject="", reason="").update(subject="", reason="")
    Approval.objects.filter(deeds).exclude(summary=[]).update(subject="", data={}, summary=[])
    LogEntry.objects.filter(log_entries).exclude(object_repr=ANONYMOUS).update(
        object_repr=ANONYMOUS, change_message=""
    )


def _scrub_requests(requests: QuerySet[Request]) -> None:
    Document.objects.filter(request__in=requests).delete()
    Step.objects.filter(request__in=requests).update(reason="")
    _scrub(requests, _REQUEST)


def _scrub(records: QuerySet[Any], blanks: Mapping[str, object]) -> None:
    """Their history holds the same details, so it goes too."""
    ids = list(records.values_list("pk", flat=True)) if blanks else []
    if ids:
        records.model._default_manager.filter(pk__in=ids).update(**blanks)
        if events := getattr(records.model, "pgh_event_model", None):
            events.objects.filter(pgh_obj__in=ids).delete()


def _close(login: User) -> None:
    login.email, login.is_active = f"closed-{login.pk}@example.invalid", False
    login.set_unusable_password()
    login.save()
    EmailAddress.objects.filter(user=login).delete()
    Authenticator.objects.filter(user=login).delete()
