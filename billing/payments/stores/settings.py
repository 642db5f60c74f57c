"""The codes by which a collecting agent knows whose a slip's money is."""

from django.db import transaction

from billing.payments.stores.models import StoreSettings
from billing.receivables.clearance.second_person import Matter, need_second_person
from core.problems import gettext_noop


@transaction.atomic
def save_store_settings(stores: StoreSettings) -> None:
    codes = {"issuer_code": stores.issuer_code, "client_code": stores.client_code}
    if not StoreSettings.objects.filter(pk=stores.pk, **codes).exists():
        what, note = gettext_noop("Our codes at the store agent"), "-".join(codes.values())
        need_second_person([Matter(what, retailer_id=stores.retailer_id, note=note)])
    stores.save()
