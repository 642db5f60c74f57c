from billing.time_of_use.contract_import import AnyContractImporter
from portal.management.base import ImportCommand


class Command(ImportCommand):
    help = "Import contracts that already exist."
    importer = AnyContractImporter
