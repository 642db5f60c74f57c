"""The upgrade from database 1, on Debian's servers. Its demo had these events, by household:

61      two name changes, each holder with a mandate; the first one's last period was then corrected
32      overdue and protected, and then a name change
20, 28  unpaid bills that a correction raised
43, 49  move-outs with a forwarding address, the second one withdrawn
55      a stranger's payment that was refunded, and then given to 67
23, 73  a small write-off, and a fee that took a payment before the gas
"""

import csv
import io
import lzma
import re
from pathlib import Path

import pytest

from benchmarks.servers import ARE_INSTALLED
from core.db import fetch
from tests.system.production import COLUMNS, SERVICES, UNLIFTED, contents, production, query, serve

pytestmark = [
    pytest.mark.xdist_group("upgrade"),
    pytest.mark.skipif(not ARE_INSTALLED, reason="PostgreSQL or Redis is not installed"),
]

# Open items are a cache, in which a raised bill's two rows become one.
OPEN = "SELECT contract_id, bill_id, sum(amount) FROM billing_openitem GROUP BY 1, 2 ORDER BY 1, 2"
# Without what differs between versions of PostgreSQL: NOT NULL constraints and extensions' parts.
SCHEMA = """
SELECT table_name::text, concat_ws(' ', column_name, udt_name, character_maximum_length,
    numeric_precision, numeric_scale, is_nullable, is_identity, column_default,
    generation_expression)
FROM information_schema.columns WHERE table_schema = 'public'
UNION ALL SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint
WHERE connamespace = 'public'::regnamespace AND contype <> 'n'
UNION ALL SELECT indexname, indexdef FROM pg_indexes WHERE schemaname = 'public'
UNION ALL SELECT tgname, pg_get_triggerdef(oid) FROM pg_trigger WHERE NOT tgisinternal
UNION ALL SELECT proname, prosrc FROM pg_proc p WHERE pronamespace = 'public'::regnamespace
    AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = p.oid AND deptype = 'e')
UNION ALL SELECT extname, '' FROM pg_extension
UNION ALL SELECT app, name FROM django_migrations
"""
RESETTLE = """
from datetime import date
from django.db import transaction
from billing.receivables.settling import resettle
from contracts.models import Contract
with transaction.atomic():
    resettle(list(Contract.objects.values_list("pk", flat=True)), date(2026, 12, 21))
"""


def stored(site, columns):
    return contents(site, columns) | {"billing_openitem": query(site, OPEN)}


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    with production(tmp_path_factory.mktemp("upgrade")) as site:
        packed = (Path(__file__).parents[1] / "data/release-1-demo.dump.xz").read_bytes()
        (site.folder / "old.dump").write_bytes(lzma.decompress(packed))
        site.run("restore", "old.dump")
        columns = query(site, COLUMNS)
        site.before = stored(site, columns)
        assert "tanebi setup" in site.run("verify", status=1)
        site.run(*SERVICES["setup"]["command"])
        site.after = stored(site, columns)
        yield site


def test_nothing_that_was_stored_changes_and_the_books_are_true(upgraded):
    assert upgraded.after == upgraded.before
    assert upgraded.run("verify") == ""


def test_it_is_still_paused_from_the_day_of_its_backup(upgraded):
    sql = "SELECT (backed_up_at AT TIME ZONE 'Asia/Tokyo')::date::text, lifted_at FROM core_pause"
    assert query(upgraded, sql) == [("2026-12-21", None)]


def test_working_every_account_out_again_changes_no_balance(upgraded):
    before = upgraded.run("export", "balances"), query(upgraded, OPEN)
    upgraded.run("shell", "-c", RESETTLE)
    assert (upgraded.run("export", "balances"), query(upgraded, OPEN)) == before


def test_each_record_has_the_holder_whose_it_was(upgraded):
    def names(table, also="true"):
        sql = f"""SELECT DISTINCT right(c.name, 3) FROM billing_{table} r
        JOIN contracts_holder h ON h.id = r.holder_id
        JOIN contracts_customer c ON c.id = h.customer_id WHERE r.contract_id = 61 AND {also}"""
        return sorted(name for (name,) in query(upgraded, sql))

    assert names("payment") == names("enquiry") == ["061"]
    assert names("method", "r.details ->> 'number' = '0000061'") == ["061"]
    assert names("method", "r.details ->> 'number' = '0000911'") == ["911"]
    assert names("bill", "r.customer_name <> c.name") == []


def test_open_bills_have_their_printed_dates(upgraded):
    sql = "SELECT b.id FROM billing_openitem o JOIN billing_bill b ON b.id = o.bill_id"
    assert query(upgraded, f"{sql} WHERE o.due_date <> b.due_date") == []


def test_the_audit_lists_the_older_cases(upgraded):
    printed, _errors = upgraded.start("audit", "--on", "2026-12-21").communicate()
    found = {(int(r["supply_point"][3:]), r["check"]) for r in csv.DictReader(io.StringIO(printed))}
    assert found >= {(61, "wrong_holder"), (49, "misdirected_post")}


def test_a_new_database_has_the_same_schema_as_one_that_was_migrated(upgraded, db):
    """A new one is laid out in one step, and would miss a change that was made by plain SQL."""

    def plain(rows):
        # A restore writes the same expression with other casts and brackets.
        return {
            (name, re.sub(r"::(character varying|\w+)(\[\])?|[()]", "", sql)) for name, sql in rows
        }

    new = plain(fetch(SCHEMA))
    assert len(new) > 1000
    assert new == plain(query(upgraded, SCHEMA))


def test_each_letter_about_a_request_names_it(upgraded):
    sql = "SELECT request_id IS NOT NULL FROM billing_notice WHERE path LIKE '/requests/%'"
    assert set(query(upgraded, sql)) == {(True,)}


def test_the_staff_keep_every_retailer(upgraded):
    assert query(upgraded, "SELECT DISTINCT all_retailers FROM portal_user") == [(True,)]


def test_it_is_then_served_backed_up_and_restored(upgraded):
    """Last, since the workers change its records."""
    site = upgraded
    site.run("check", "--deploy", "--fail-level=WARNING")

    assert query(site, UNLIFTED) == [(1,)]
    site.run("createsuperuser", "--noinput", "--email", "operator@example.com")
    site.run("reconciled", "--by", "operator@example.com", "--note", "A sample.")
    serve(site)

    columns = query(site, COLUMNS)
    site.run("backup", "backup.dump")
    assert "not empty" in site.run("restore", "backup.dump", status=1)
    stored = contents(site, columns)
    query(site, "CREATE DATABASE restored")
    site.environment["DATABASE_URL"] = (
        site.environment["DATABASE_URL"].removesuffix("tanebi") + "restored"
    )
    site.run("restore", "backup.dump")
    assert contents(site, columns) == stored
    assert query(site, UNLIFTED) == [(1,)]
    assert site.run("verify") == ""
