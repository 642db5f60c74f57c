"""Passing a contract from one holder to the next, and their post on to a new home."""

from datetime import date

from django.db.models.functions import Now

from contracts.models import Contract, Customer


def hand_over(contract: Contract, customer: Customer, on: date) -> None:
    """名義変更. The caller holds the lock on the contract."""
    leaving = contract.holder
    leaving.until_date = max(on, leaving.since_date or on)
    leaving.save()
    contract.holders.create(customer=customer, since_date=leaving.until_date)
    Contract.objects.filter(pk=contract.pk).update(
        customer=customer, holder_since=Now(), statement_group=None
    )
    contract.refresh_from_db()


def forward_post_to(contract: Contract, postcode: str, address: str) -> None:
    """From the contract's last day. An empty address takes the forwarding away."""
    contract.holders.filter(until_date=None).update(
        forward_postcode=postcode, forward_address=address
    )
