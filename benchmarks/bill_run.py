"""One month's run, against COPY of its own finished rows and against a row-by-row version."""

import argparse
import subprocess
from statistics import median

from benchmarks import workload
from benchmarks.harness import check, installation, ready_to_bill

TABLES = "billing_basis", "billing_bill", "billing_entry", "billing_openitem", "core_message"
ROUNDS = 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--contracts", type=int, default=100_000)
    count = parser.parse_args().contracts
    runs, floors = [], []
    with installation() as site:
        ready_to_bill(site, count)
        site.keep("unbilled")
        # In turn, so that a busy machine slows both alike.
        for _round in range(ROUNDS):
            site.go_back_to("unbilled")
            runs.append(site.bill(workload.billing_day(0)))
            floors.append(site.floor_seconds(TABLES, "unbilled"))
        bills = site.sql("SELECT count(*) FROM billing_bill")
        stored = sum(site.sql(f"SELECT pg_total_relation_size('{table}')") for table in TABLES)
        site.go_back_to("unbilled")
        slow = site.start(module="benchmarks.row_by_row", stdout=subprocess.PIPE)
        by_row = float(slow.communicate()[0])

    rate, floor = bills / median(run.seconds for run in runs), bills / median(floors)
    megabytes = max(run.megabytes for run in runs)
    print(
        "Seconds, run and floor:",
        *(f"{a.seconds:.1f}/{b:.1f}" for a, b in zip(runs, floors, strict=True)),
    )
    print(
        f"{bills:,} bills: {rate:,.0f} a second in {megabytes} MB, {stored // bills:,} bytes each"
    )
    print(f"COPY floor: {floor:,.0f} a second. The run reaches {rate / floor:.0%}")
    print(f"Row by row: {by_row:,.0f} a second. The run is {rate / by_row:.0f} times that")
    check(
        {
            "all but the unread are billed": bills >= count * 0.99,
            "60% of the floor": rate >= 0.6 * floor,
            "30 times row by row": rate >= 30 * by_row,
            "under 300 MB": megabytes < 300,
        }
    )


if __name__ == "__main__":
    main()
