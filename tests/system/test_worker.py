import json

from benchmarks.harness import wait_for
from benchmarks.relay import running_relay
from billing.notices.mail import WRITTEN
from contracts.locks import BLOCK_SIZE
from core.models import Message
from portal.embedded import postgres
from tests.office import contract_row, point, price_rows, to_csv

CONTRACTS = range(1, 41)


def test_beat_and_a_real_worker_take_readings_to_bills_and_mail_and_revive_a_lost_run(site):
    def scalar(sql):
        with postgres.connect(site.home) as connection:
            return connection.execute(sql).fetchone()[0]

    def has_billed(yen_each):
        return scalar("SELECT sum(total) FROM billing_bill") == yen_each * len(CONTRACTS)

    def read(day, value):
        rows = [{"supply_point": point(n), "date": day, "value": value} for n in CONTRACTS]
        site.run("import_readings", "-", feed=to_csv(rows))

    site.environment |= {"TICK_SECONDS": "1", "BILLING_HOUR": "0", "DAILY_HOUR": "0"}
    site.run("import_prices", "-", feed=to_csv(price_rows()))
    # So that they fall in two chunks.
    scalar(f"SELECT setval(pg_get_serial_sequence('contracts_contract', 'id'), {BLOCK_SIZE - 20})")
    contracts = [contract_row(n, email="sample@example.com" * (n == 1)) for n in CONTRACTS]
    site.run("import_contracts", "-", feed=to_csv(contracts))
    # Issued on time, so that it is overdue. A bill that the worker issues today is not.
    read("2026-05-12", 1030)
    site.run("run_billing", "--on", "2026-05-12")
    read("2026-06-10", 1050)
    with site.running("worker"), site.running("beat"):
        wait_for(lambda: has_billed(7639 + 5463))
        wait_for(lambda: any("5,463円" in p.read_text() for p in site.home.path.glob("mail/*.eml")))
        wait_for(lambda: scalar("SELECT count(*) FROM billing_round"))
        chunks = "SELECT count(*) FROM billing_chunk WHERE billed > 0 GROUP BY run_id"
        assert scalar(f"{chunks} ORDER BY run_id DESC") == 2

        # The day's work, which finds May's bills overdue.
        wait_for(lambda: scalar("SELECT count(*) FROM billing_dailyrun"))
        scalar("DELETE FROM billing_dailyrun RETURNING 1")
        wait_for(lambda: scalar("SELECT count(*) FROM billing_notice") == len(CONTRACTS))
        wait_for(lambda: scalar("SELECT count(sent_date) FROM billing_notice") == 1)

        # A run whose tasks the broker has lost.
        read("2026-07-10", 1070)
        scalar(
            "WITH run AS (INSERT INTO billing_run (business_date, source, queued_at)"
            " VALUES ('2026-07-10', 'staff', now() - interval '1 hour') RETURNING id)"
            " INSERT INTO billing_chunk (run_id, block, billed, reversed, held, yen)"
            " SELECT id, block, 0, 0, 0, 0 FROM run, generate_series(0, 1) block RETURNING id"
        )
        wait_for(lambda: has_billed(7639 + 5463 + 5463))
    assert "ERROR" not in site.output_of("worker")


def test_a_mail_backlog_on_a_slow_relay_starves_neither_the_scheduler_nor_urgent_mail(site):
    def scalar(sql):
        with postgres.connect(site.home) as connection:
            return connection.execute(sql).fetchone()[0]

    def queue(count, recipient, priority):
        scalar(
            "INSERT INTO core_message (topic, recipient, payload, priority) SELECT"
            f" '{WRITTEN}', '{recipient}', '{json.dumps({'subject': 'Sample', 'body': 'Sample'})}',"
            f" {priority} FROM generate_series(1, {count}) RETURNING 1"
        )

    with running_relay() as relay:
        hours = {"TICK_SECONDS": "1", "BILLING_HOUR": "0", "DAILY_HOUR": "0"}
        site.environment |= hours | {"EMAIL_URL": relay.url}
        site.run("setup")
        relay.reply_seconds = 0.1
        queue(12_000, "bulk@example.com", Message.Priority.BULK)
        with site.running("worker"), site.running("beat"):
            wait_for(lambda: len(relay.received) > 20)
            began = scalar("SELECT now()")
            queue(1, "urgent@example.com", Message.Priority.URGENT)
            wait_for(lambda: "urgent@example.com" in relay.asked_for)
            jobs = "SELECT count(*) FROM portal_scheduledjob WHERE name IN ('billing', 'daily')"
            wait_for(lambda: scalar(f"{jobs} AND succeeded_at > '{began}'") == 2)
            assert len(relay.received) < 6000
            relay.is_up = False
