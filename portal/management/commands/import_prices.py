from billing.prices.importing import PriceImporter
from portal.management.base import ImportCommand


class Command(ImportCommand):
    help = "Import three-month fuel prices."
    importer = PriceImporter
