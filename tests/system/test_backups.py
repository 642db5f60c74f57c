"""On real servers, with a small database. The upgrade and deployment tests restore whole ones."""

import io
import stat
import subprocess
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from django.db import connections
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone
from psycopg.conninfo import conninfo_to_dict

from benchmarks.harness import wait_for
from benchmarks.servers import ARE_INSTALLED, PROGRAMS
from portal.embedded import postgres
from tests.system import hosts
from tests.system.conftest import Site
from tests.system.hosts import query

pytestmark = [
    pytest.mark.skipif(not ARE_INSTALLED, reason="PostgreSQL is not installed"),
    pytest.mark.xdist_group("backups"),
]

# Its first rows look like parts of a dump, and the rest do not compress.
SAMPLE = r"""
CREATE TABLE sample (id serial PRIMARY KEY, name text, EXCLUDE USING gist (id WITH =));
CREATE INDEX ON sample USING gin (name gin_trgm_ops);
INSERT INTO sample (name) VALUES ('髙橋 100%'), ('\.'), (E'a\n\\.\nCOMMIT;\n'), (NULL);
INSERT INTO sample (name) SELECT md5(n::text) FROM generate_series(1, 3000) n;
"""
ROWS = "SELECT *, (SELECT last_value FROM sample_id_seq) FROM sample ORDER BY id"
TABLES = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
PAUSES = "SELECT backed_up_at FROM core_pause WHERE lifted_at IS NULL"


@pytest.fixture(scope="module")
def debian():
    with hosts.debians_over_tls() as host:
        yield host


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    with hosts.embedded(tmp_path_factory.mktemp("embedded")) as host:
        yield host


@pytest.fixture(autouse=True)
def _own_servers(django_db_blocker, settings, monkeypatch, tmp_path):
    settings.EMBEDDED = False
    monkeypatch.setenv("LC_ALL", "C")
    monkeypatch.chdir(tmp_path)
    with django_db_blocker.unblock():
        yield


@contextmanager
def connected_to(address):
    usual, options = connections["default"], conninfo_to_dict(address)
    named = {key.upper(): options.pop(key) for key in ("host", "port", "user", "password")}
    named |= {"NAME": options.pop("dbname"), "OPTIONS": options}
    connections["default"] = other = type(usual)(usual.settings_dict | named)
    try:
        yield other
    finally:
        other.close()
        connections["default"] = usual


def run(address, *arguments):
    with connected_to(address):
        call_command(*arguments, stderr=(told := io.StringIO()))
    return told.getvalue()


def filled(host, migration="0003_pause"):
    address = host.new_database()
    with connected_to(address) as connection:
        MigrationExecutor(connection).migrate([("core", migration)])
    query(address, SAMPLE)
    return address


@pytest.fixture
def no_tools(monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr("portal.operations.postgres_tools.USUAL_FOLDERS", ())


@pytest.mark.parametrize("server", ["debian", "embedded"])
def test_a_backup_restores_to_its_server_with_no_superuser_and_no_tools_on_the_path(
    server, request, monkeypatch, tmp_path
):
    host = request.getfixturevalue(server)
    monkeypatch.setenv("PATH", "")
    old, new = filled(host), host.new_database()
    told = run(old, "backup", "a.dump")
    run(new, "restore", "a.dump")
    assert query(new, ROWS) == query(old, ROWS)
    ((backed_up_at,),) = query(new, PAUSES)
    assert timedelta(0) <= timezone.now() - backed_up_at < timedelta(minutes=2)
    assert stat.S_IMODE((tmp_path / "a.dump").stat().st_mode) == 0o600
    assert "4 tables" in told
    with pytest.raises(CommandError, match="not empty"):
        run(new, "restore", "a.dump")


def test_the_servers_own_tool_can_read_a_backup(debian):
    run(filled(debian), "backup", "a.dump")
    assert b"TABLE DATA public sample" in subprocess.check_output(
        [PROGRAMS / "pg_restore", "--list", "a.dump"]
    )


def test_without_tools_for_the_server_the_last_backup_is_left_alone(debian, no_tools, tmp_path):
    (tmp_path / "a.dump").write_text("the last")
    with pytest.raises(CommandError, match=r"Install postgresql-client-\d\d"):
        run(filled(debian), "backup", "a.dump")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [
        ("a.dump", "the last")
    ]


@pytest.mark.parametrize(
    ("spoiling", "cause"),
    [("| head -c 30000", "end of file"), ("--exclude-table-data=sample", "lacks .*sample")],
)
def test_a_backup_that_is_not_whole_is_not_kept(debian, tmp_path, monkeypatch, spoiling, cause):
    tool = tmp_path / "pg_dump"
    tool.write_text(f'#!/bin/sh\n{PROGRAMS}/pg_dump "$@" {spoiling}\n')
    tool.chmod(0o755)
    monkeypatch.setattr("portal.operations.postgres_tools.USUAL_FOLDERS", (str(tmp_path),))
    with pytest.raises(CommandError, match=cause):
        run(filled(debian), "backup", "a.dump")
    assert list(tmp_path.iterdir()) == [tool]


def test_an_empty_database_or_a_folder_is_refused(debian, tmp_path):
    with pytest.raises(CommandError, match="nothing to back up"):
        run(debian.new_database(), "backup", "a.dump")
    with pytest.raises(CommandError, match="not an ordinary file"):
        run(debian.new_database(), "backup", str(tmp_path))


def test_an_older_schema_dumped_by_a_newer_tool_restores_and_is_paused_before_setup(
    debian, no_tools
):
    """As the first release made them where it found no tools, and with the host's own extras."""
    old, new = filled(debian, "0001_initial"), debian.new_database()
    name = conninfo_to_dict(old)["dbname"]
    debian.run("CREATE EXTENSION pg_stat_statements", name)
    dump = [postgres.client_folder() / "pg_dump", "--format=custom", "--file=a.dump"]
    subprocess.run([*dump, debian.own_address(name)], check=True)
    assert "pg_stat_statements" in run(new, "restore", "a.dump")
    assert query(new, ROWS) == query(old, ROWS)
    assert len(query(new, PAUSES)) == 1
    with connected_to(new) as connection:
        executor = MigrationExecutor(connection)
        executor.migrate(executor.loader.graph.leaf_nodes("core"))
    assert len(query(new, PAUSES)) == 1


def test_what_cannot_be_restored_says_why_and_leaves_nothing(debian, embedded, tmp_path):
    run(filled(debian), "backup", "whole")
    run(filled(embedded), "backup", "newer")
    (tmp_path / "cut").write_bytes((tmp_path / "whole").read_bytes()[:30_000])
    (tmp_path / "text").write_text("supply_point,date\n")
    foreign = debian.new_database()
    query(foreign, SAMPLE)
    subprocess.run([PROGRAMS / "pg_dump", "-Fc", "--file=foreign", foreign], check=True)
    new = debian.new_database()
    for name, cause in {
        "cut": "end of file",
        "text": "valid archive",
        "newer": "made on PostgreSQL 18",
        "foreign": "not a backup of Tanebi",
        "missing": "cannot be opened",
    }.items():
        with pytest.raises(CommandError, match=cause):
            run(new, "restore", name)
    assert query(new, TABLES) == []
    with pytest.raises(CommandError, match=r"server refused .* permission denied"):
        run(debian.new_database("TEMPLATE template0"), "restore", "whole")


def test_a_restore_from_a_pipe_shows_nothing_until_it_is_paused_even_if_killed(debian, tmp_path):
    old, new = filled(debian), debian.new_database()
    run(old, "backup", "a.dump")
    dump, site = (tmp_path / "a.dump").read_bytes(), Site(tmp_path, DATABASE_URL=new)
    site.environment["PYTHONPATH"] = str(Path(__file__).parents[2])
    loading = "SELECT pid FROM pg_stat_activity WHERE query ~ '^COPY public.sample'"

    def all_but_the_end():
        process = site.start("restore", "-", stdin=subprocess.PIPE)
        process.stdin.buffer.write(dump[:-5000])
        process.stdin.flush()
        wait_for(lambda: query(new, loading), 60)
        assert query(new, TABLES) == []
        return process

    with all_but_the_end() as killed:
        killed.kill()
    wait_for(lambda: not query(new, loading), 60)
    assert query(new, TABLES) == []

    with all_but_the_end() as finished:
        finished.stdin.buffer.write(dump[-5000:])
        assert "reconciled" in finished.communicate()[1]
    assert (query(new, ROWS), len(query(new, PAUSES))) == (query(old, ROWS), 1)
