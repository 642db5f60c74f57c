from portal.management.base import ImportCommand
from portal.workflows.requests.switches import SwitchImporter


class Command(ImportCommand):
    help = "Import the network operator's list of customers who are switching away."
    importer = SwitchImporter
