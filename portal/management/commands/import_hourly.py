from billing.time_of_use.importing import HourlyImporter
from portal.management.base import ImportCommand


class Command(ImportCommand):
    help = "Import time-of-use contracts' use by the hour."
    importer = HourlyImporter
