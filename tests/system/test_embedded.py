import stat

from benchmarks.harness import wait_for
from portal.embedded import postgres
from tests.office import price_rows, to_csv
from tests.system.conftest import Site


def test_two_first_commands_at_once_start_one_server_and_the_data_outlives_a_stop(site):
    both = [site.start("export", "bills") for _ in range(2)]
    assert [process.communicate()[0][:12] for process in both] == ["supply_point"] * 2
    site.run("import_prices", "-", feed=to_csv(price_rows()))
    site.run("stop")
    wait_for(lambda: not site.processes(), 10)
    assert not site.home.runtime.exists()

    changed = "from_month,to_month,lng\n2026-01,2026-03,90000"
    assert "contradicts “82620”" in site.run("import_prices", "-", feed=changed, status=1)
    assert stat.S_IMODE((site.home.path / "secret_key").stat().st_mode) == 0o600
    assert stat.S_IMODE(site.folder.stat().st_mode) == 0o700


def test_quote_starts_nothing_and_writes_nothing(site):
    (site.folder / "prices.csv").write_text(to_csv(price_rows()))
    request = "plan,start,end,usage\nshizuoka-general,2026-04-11,2026-05-12,30"
    assert ",7639," in site.run("quote", "-", "--prices", "prices.csv", feed=request)
    assert not site.home.path.exists()


def test_a_named_database_is_used_as_it_is_with_no_default_secret(site, tmp_path_factory):
    site.run("shell", "-c", "pass")
    url = postgres.address(site.home)
    real = Site(
        tmp_path_factory.mktemp("real"),
        DATABASE_URL=url,
        REDIS_URL=f"unix://{site.home.valkey_socket}",
    )
    assert "tanebi setup" in real.run("export", "bills", status=1)
    real.run("setup")
    assert real.run("export", "bills").startswith("supply_point")
    assert "SECRET_KEY" in real.run("web", status=1)
    probe = "from django.conf import settings; print(settings.DEBUG, User.objects.count())"
    assert real.run("shell", "-v0", "-c", probe) == "False 0\n"
    assert not real.home.path.exists()
