"""Bills a month, and measures the floor: COPY of the same finished rows into the same tables."""

import argparse
import os
import sys
import time

from benchmarks import debits, workload
from benchmarks.harness import Cost, Installation, installation

TABLES = "billing_basis", "billing_bill", "billing_entry", "billing_openitem", "core_message"
SHARE_OF_FLOOR = 1 / 3
MEGABYTES = 300


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--contracts", type=int, default=100_000)
    parser.add_argument("--long-file", action="store_true", help="also import ten months at once")
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    count = options.contracts
    with installation() as site:
        site.run("import_prices", site.write("prices.csv", workload.prices()))
        contracts = site.run(
            "import_contracts", site.write("contracts.csv", workload.contracts(count))
        )
        readings = site.run(
            "import_readings", site.write("month.csv", workload.readings(count, range(1)))
        )
        site.sql("VACUUM ANALYZE")
        site.sql("CREATE DATABASE floor TEMPLATE tanebi", "postgres")
        site.sql("CHECKPOINT")
        on = workload.FIRST_MONTH.replace(day=23)
        run = site.run("run_billing", "--on", on, "--threads", options.threads)
        billed = site.sql("SELECT count(*) FROM billing_bill")
        stored = sum(site.sql(f"SELECT pg_total_relation_size('{table}')") for table in TABLES)
        floor = _floor_seconds(site)
        costs = {"import_contracts": contracts, "import_readings": readings, "run_billing": run}
        bank = debits.collect(site, count)
        costs |= bank | debits.chase(site)
        print(f"\n{count:,} contracts, {os.cpu_count()} cores")
        for name, cost in costs.items():
            _report(name, count, cost)
        if options.long_file:
            file = site.write("months.csv", workload.readings(count, range(1, 11)))
            costs["ten months of readings"] = cost = site.run("import_readings", file)
            _report("ten months of readings", count * 10, cost)
    print(f"{'COPY floor':26}{floor:7.1f} s {count / floor:9,.0f} a second")
    print(f"The run reaches {floor / run.seconds:.0%} of the floor.")
    print(f"It stores {stored // count:,} bytes a bill, indexes included.")
    targets = {
        "every contract is billed": billed == count,
        "a third of the floor": floor / run.seconds >= SHARE_OF_FLOOR,
        "readings import no slower than billing": readings.seconds <= run.seconds,
        "each bank step within twice billing": all(
            cost.seconds <= 2 * run.seconds for cost in bank.values()
        ),
        f"under {MEGABYTES} MB": all(cost.megabytes < MEGABYTES for cost in costs.values()),
    }
    if missed := [name for name, met in targets.items() if not met]:
        sys.exit(f"Missed: {'; '.join(missed)}")


def _report(name: str, rows: int, cost: Cost) -> None:
    print(
        f"{name:26}{cost.seconds:7.1f} s {rows / cost.seconds:9,.0f} a second {cost.megabytes:5} MB"
    )


def _floor_seconds(site: Installation) -> float:
    """As fast as it can go: the rows are ready as text, and go in one COPY a table."""
    with site.connect() as source:
        for table in TABLES:
            rows = site.home.path / table
            with source.cursor().copy(f"COPY {table} TO STDOUT") as copy, rows.open("wb") as file:
                file.writelines(copy)
    # Autovacuum would otherwise do this while the floor is timed, and so lower it.
    site.sql("VACUUM ANALYZE")
    site.sql("CHECKPOINT")
    with site.connect("floor") as target:
        began = time.perf_counter()
        with target.transaction():
            for table in TABLES:
                rows = site.home.path / table
                with (
                    target.cursor().copy(f"COPY {table} FROM STDIN") as copy,
                    rows.open("rb") as file,
                ):
                    while block := file.read(1 << 20):
                        copy.write(block)
        return time.perf_counter() - began


if __name__ == "__main__":
    main()
