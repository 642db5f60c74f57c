from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from billing.prices.standard_rules import inherited_rules
from contracts.editions import confirm_edition, retailer_of, store_editions, unconfirmed_editions
from contracts.models import TermsFile
from contracts.terms.edition import Edition
from contracts.terms.files import parse_edition
from portal.management.base import TanebiCommand, read_terms_file


class Command(TanebiCommand):
    help = "Check and load terms files: a new retailer's, or a new edition."
    imports_a_file = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", metavar="file")
        parser.add_argument(
            "--confirm", action="store_true", help="the standard rules that they inherit are right"
        )

    def run(self, **options: Any) -> None:
        stored = set(TermsFile.objects.values_list("source", flat=True))
        sources = {name: read_terms_file(name, stored) for name in options["files"]}
        self.tell(_("Editions loaded: %(count)s.") % {"count": len(store_editions(sources))})
        for source in sources.values():
            retailer_of(edition := parse_edition(source))
            if edition.id in unconfirmed_editions():
                self._show_inherited(edition, source)
                if options["confirm"]:
                    confirm_edition(edition, None)
                    self.tell(_("They are confirmed."))
                else:
                    self.tell(
                        _(
                            "No bill is issued until they are confirmed, in the admin or by"
                            " running this again with --confirm."
                        )
                    )

    def _show_inherited(self, edition: Edition, source: str) -> None:
        self.tell(_("%(edition)s inherits these standard rules:") % {"edition": edition.id})
        for rule in inherited_rules(source):
            self.tell(f"  {rule.label}: {rule.words}")
