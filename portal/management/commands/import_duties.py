from portal.management.base import ImportCommand
from safety.duties.importing import DutyImporter


class Command(ImportCommand):
    help = "Import surveys, inspections and leaflets that were done elsewhere."
    importer = DutyImporter
