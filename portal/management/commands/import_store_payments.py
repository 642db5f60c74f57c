from billing.payments.stores.importing import StoreImporter
from portal.management.base import ImportCommand


class Command(ImportCommand):
    help = "Import the convenience-store agent's file."
    importer = StoreImporter
