"""The processes and settings of deploy/, on Debian's servers."""

import json
import secrets
from contextlib import ExitStack, closing, contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path

import psycopg
import yaml

from benchmarks.harness import free_port, wait_for
from benchmarks.relay import running_relay
from benchmarks.servers import system_servers
from tests.system.conftest import Site

ROOT = Path(__file__).parents[2]
SERVICES = yaml.safe_load((ROOT / "deploy/compose.yaml").read_text())["services"]
PROXIED = {"Host": "gas.example.com", "X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.1"}
# An upgrade may bring new revisions of the terms. The database refuses a change to a stored one.
# Each restore adds a pause.
COLUMNS = """
SELECT table_name, string_agg(quote_ident(column_name), ',') FROM information_schema.columns
WHERE table_schema = 'public' AND table_name ~ '^(billing|contracts|safety|portal|core)_'
  AND table_name NOT IN ('contracts_termsfile', 'core_pause') GROUP BY 1
"""
UNLIFTED = "SELECT count(*) FROM core_pause WHERE lifted_at IS NULL"


def query(site, sql):
    with psycopg.connect(site.environment["DATABASE_URL"], autocommit=True) as connection:
        cursor = connection.execute(sql)
        return cursor.fetchall() if cursor.description else None


def contents(site, columns):
    digest = "SELECT md5(string_agg(r::text, '' ORDER BY r::text)) FROM (SELECT {} FROM {}) r"
    return {table: query(site, digest.format(names, table)) for table, names in columns}


def get(port, path, headers=PROXIED):
    with suppress(OSError), closing(HTTPConnection("127.0.0.1", port, timeout=30)) as web:
        web.request("GET", path, headers=headers)
        response = web.getresponse()
        response.text = response.read().decode(errors="replace")
        return response


@contextmanager
def production(folder):
    lines = (ROOT / "deploy/example.env").read_text().splitlines()
    settings = dict(line.split("=", 1) for line in lines if "=" in line)
    settings |= {"SECRET_KEY": secrets.token_hex(32), "METRICS_TOKEN": secrets.token_hex()}
    with system_servers() as addresses, running_relay() as mail:
        site = Site(folder, **settings | addresses | {"EMAIL_URL": mail.url})
        site.environment |= {"TICK_SECONDS": "1", "BILLING_HOUR": "0"}
        site.mail = mail.received
        yield site


def serve(site):
    port = free_port()
    query(site, "UPDATE core_message SET next_attempt_at = now() WHERE sent_at IS NULL")
    with ExitStack() as stack:
        stack.enter_context(site.running(*SERVICES["web"]["command"], f"--bind=127.0.0.1:{port}"))
        for name in "worker", "beat":
            stack.enter_context(site.running(*SERVICES[name]["command"]))
        assert wait_for(lambda: get(port, "/ready/", {})).status == 200

        page = get(port, "/accounts/login/")
        assert page.status == 200
        assert "unsafe" not in page.headers["Content-Security-Policy"]
        assert "Secure" in page.headers["Set-Cookie"]
        assert "max-age" in page.headers["Strict-Transport-Security"]
        assert get(port, "/static/portal/portal.css").status == 200
        assert (
            get(port, "/", {"Host": PROXIED["Host"]}).headers["Location"]
            == "https://gas.example.com/"
        )
        assert get(port, "/", PROXIED | {"Host": "other.example.com"}).status == 400

        wait_for(lambda: site.mail)
        assert get(port, "/metrics/").status == 404
        token = {"Authorization": f"Bearer {site.environment['METRICS_TOKEN']}"}
        wait_for(lambda: 'failing{job_name="chunk"} 0' in get(port, "/metrics/", token).text)

    logs = site.output_of("web") + site.output_of("worker") + site.output_of("beat")
    lines = [json.loads(line) for line in logs.splitlines() if line.startswith("{")]
    assert any(line.get("name") == "portal.tasks.bill_chunk" for line in lines)
    assert "@example.com" not in logs
    assert "サンプル" not in logs
