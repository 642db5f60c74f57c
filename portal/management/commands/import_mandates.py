from billing.payments.bank.mandates import MandateImporter
from portal.management.base import ImportCommand


class Command(ImportCommand):
    help = "Import direct debits that the banks have approved."
    passes_approval = True
    importer = MandateImporter
