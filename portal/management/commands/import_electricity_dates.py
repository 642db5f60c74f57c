from billing.payments.electricity import ElectricityImporter
from portal.management.base import ImportCommand


class Command(ImportCommand):
    help = "Import the days on which partner electricity bills were notified."
    importer = ElectricityImporter
