from billing.adoption.balances import BalanceImporter
from portal.management.base import ImportCommand


class Command(ImportCommand):
    help = "Import unpaid bills, credits and deposits from an earlier system."
    passes_approval = True
    importer = BalanceImporter
