from argparse import ArgumentParser
from typing import Any

from core.tables.writer import excel_lines
from portal.management.base import TanebiCommand, add_business_date
from portal.operations.exports import ALL_EXPORTS


class Command(TanebiCommand):
    help = "Print a table as CSV."
    gives_personal_data = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("what", choices=ALL_EXPORTS)
        add_business_date(parser)
        parser.add_argument("--excel", action="store_true", help="for opening in Japanese Excel")

    def run(self, **options: Any) -> None:
        export = ALL_EXPORTS[options["what"]]
        if options["excel"]:
            for part in excel_lines(export.headings, export.rows(options["on"])):
                self.stdout.write(part, ending="")
        else:
            self.print_csv(export.headings, export.rows(options["on"]))
