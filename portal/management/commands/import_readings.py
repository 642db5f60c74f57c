from billing.metering.importing import ReadingImporter
from portal.management.base import ImportCommand


class Command(ImportCommand):
    help = "Import meter readings."
    importer = ReadingImporter
