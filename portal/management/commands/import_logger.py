from billing.time_of_use.importing import LoggerImporter
from portal.management.base import ImportCommand


class Command(ImportCommand):
    help = "Import a logger's monthly totals, for sites with no hourly data."
    importer = LoggerImporter
