from billing.payments.importing import PaymentImporter
from portal.management.base import ImportCommand


class Command(ImportCommand):
    help = "Import payments. Those that match nobody wait in suspense."
    importer = PaymentImporter
