from billing.adoption.usage import UsageImporter
from portal.management.base import ImportCommand


class Command(ImportCommand):
    help = "Import the usage that an earlier system billed."
    importer = UsageImporter
