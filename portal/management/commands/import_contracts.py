from billing.metering.handovers import MeteredContractImporter
from portal.management.base import ImportCommand


class Command(ImportCommand):
    help = "Import contracts that already exist."
    importer = MeteredContractImporter
