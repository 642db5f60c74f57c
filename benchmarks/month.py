"""A whole month, at two sizes and beside the first release."""

import argparse
from dataclasses import dataclass, field
from pathlib import Path

from benchmarks import debits, workload
from benchmarks.harness import Cost, Installation, check, installation, ready_to_bill
from benchmarks.release import released_source
from benchmarks.sink import Sink, rate_of, running_sink
from portal.embedded.postgres import DATABASE

# A third of customers get mail, and a twentieth paper with a slip.
_WHO_GETS_WHAT = """
UPDATE contracts_customer SET mails_bills = id % 3 = 0, wants_paper = id % 20 = 0;
INSERT INTO billing_storesettings
    (retailer_id, issuer_code, client_code, valid_days, stamp_with_tax)
SELECT id, lpad(id::text, 6, '9'), '00000', 60, false FROM contracts_retailer
"""
# Triggers write the rest.
_IMPORTED = [
    f"contracts_{each}" for each in "retailer district customer premises meter contract".split()
]
_ONLY_MAIL = "from core.outbox import deliver; from {} import COMPOSERS; deliver(COMPOSERS)"


@dataclass
class Month:
    costs: dict[str, Cost] = field(default_factory=dict)
    # Mails a second.
    mail_rate: float = 0
    mail_floor: float = 0
    printed_bytes: int = 0
    contracts_floor: float = 0

    @property
    def seconds(self) -> float:
        return sum(cost.seconds for cost in self.costs.values())


def month(count: int, sink: Sink, release: Path | None = None) -> Month:
    """The release has no charges, audit or closing, and prints a zip. Closing includes `verify`."""
    on = workload.billing_day(0)
    with installation(release, EMAIL_URL=sink.url) as site:
        site.copy_database(DATABASE, "empty")
        done = Month(costs := ready_to_bill(site, count))
        if not release:
            done.contracts_floor = site.floor_seconds(_IMPORTED, "empty")
        site.sql(_WHO_GETS_WHAT)
        if not release:
            costs["import_charges"] = site.load("charges", workload.leases(count))
        site.sql("VACUUM ANALYZE")
        costs["run_billing"] = site.run("run_billing", "--on", on)
        _mail(site, sink, done)
        paper, how = site.home.path / "bills", [] if release else ["--collated"]
        costs["print_bills"] = site.run("print_bills", paper, "--on", on, *how)
        done.printed_bytes = paper.stat().st_size
        costs |= debits.collect(site, count) | debits.chase(site)
        costs |= {"verify": site.run("verify")} if release else debits.close(site)
    return done


def _mail(site: Installation, sink: Sink, done: Month) -> None:
    composers = "portal.mail" if site.source else "billing.documents.mail"
    sink.empty()
    done.costs["mail"] = site.run("shell", "-c", _ONLY_MAIL.format(composers))
    mails = sink.empty()
    sink.resend(mails)
    done.mail_rate, done.mail_floor = rate_of(mails), rate_of(sink.empty())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--contracts", type=int, default=100_000)
    count = parser.parse_args().contracts
    with running_sink() as sink, released_source() as release:
        small, large = month(count // 10, sink), month(count, sink)
        then = month(count, sink, release)
    _report(count, small, large, then)
    seconds = {name: cost.seconds for name, cost in large.costs.items()}
    times = {name: then.costs[name].seconds / seconds[name] for name in then.costs.keys() & seconds}
    run = seconds["run_billing"]
    check(
        {
            f"{name} grows no faster than its input": seconds[name] <= 10 * cost.seconds
            for name, cost in small.costs.items()
        }
        | {
            f"{name} within twice billing": seconds[name] <= 2 * run
            for name in ("write_bank_file", "import_debit_results")
        }
        | {
            "readings no slower than billing": seconds["import_readings"] <= run,
            "under 300 MB": all(cost.megabytes < 300 for cost in large.costs.values()),
            "mail 6 times the release": large.mail_rate >= 6 * then.mail_rate,
            "mail a third of its floor": large.mail_rate >= large.mail_floor / 3,
            "printing 6 times the release": times["print_bills"] >= 6,
            "printing a fifth of the bytes": large.printed_bytes <= then.printed_bytes / 5,
            "import_contracts twice the release": times["import_contracts"] >= 2,
            "the month 4 times the release": then.seconds >= 4 * large.seconds,
        }
    )


def _report(count: int, small: Month, large: Month, then: Month) -> None:
    print(f"{'Seconds':26}{count // 10:>9,}{count:>9,}{'MB':>6}{'release':>9}")
    for name, cost in large.costs.items():
        before = f"{then.costs[name].seconds:9.1f}" if name in then.costs else ""
        print(
            f"{name:26}{small.costs[name].seconds:9.1f}{cost.seconds:9.1f}{cost.megabytes:6}{before}"
        )
    print(f"{'verify':26}{then.costs['verify'].seconds:33.1f}")
    print(f"{'all':26}{small.seconds:9.1f}{large.seconds:9.1f}{then.seconds:15.1f}")
    print(
        f"Mails a second: {large.mail_rate:,.0f}, the floor {large.mail_floor:,.0f},"
        f" the release {then.mail_rate:,.0f}"
    )
    print(f"COPY of the imported contracts' finished rows: {large.contracts_floor:.1f} s")
    print(f"Printed bytes: {large.printed_bytes:,}, the release {then.printed_bytes:,}")


if __name__ == "__main__":
    main()
