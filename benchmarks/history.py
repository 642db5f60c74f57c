"""Lives through two years, month by month, and holds the next run against the first."""

import argparse
from statistics import median

from benchmarks import workload
from benchmarks.harness import Installation, check, installation, ready_to_bill

MONTHS, ROUNDS = 24, 3
_OWED = """
COPY (SELECT p.supply_point, min(i.obligation_date) AS date, sum(i.amount) AS amount,
             min(i.id) AS reference
      FROM billing_openitem i JOIN contracts_contract c ON c.id = i.contract_id
      JOIN contracts_premises p ON p.id = c.premises_id
      GROUP BY c.id, p.id HAVING sum(i.amount) > 0 ORDER BY c.id) TO STDOUT CSV HEADER
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--contracts", type=int, default=100_000)
    count = parser.parse_args().contracts
    with installation() as site:
        ready_to_bill(site, count)
        site.keep("young")
        for month in range(MONTHS):
            print(
                f"Month {month + 1}: {site.bill(workload.billing_day(month)).seconds:.1f} s",
                flush=True,
            )
            _pay(site)
            site.load("readings", workload.readings(count, range(month + 1, month + 2)))
        site.keep("old")
        seconds: dict[str, list[float]] = {"young": [], "old": []}
        for _round in range(ROUNDS):
            for name, month in ("young", 0), ("old", MONTHS):
                site.go_back_to(name)
                seconds[name].append(site.bill(workload.billing_day(month)).seconds)
        what_if = site.run("what_if", "--price", "lng=120000", "--on", workload.billing_day(MONTHS))
    young, old = (median(each) for each in seconds.values())
    print(f"First month {young:.1f} s, latest {old:.1f} s: {young / old:.0%} of the rate")
    print(f"what_if over twelve months: {what_if.seconds:.1f} s, {what_if.megabytes} MB")
    check(
        {
            "80% of the rate": young / old >= 0.8,
            "what_if within two runs": what_if.seconds <= 2 * old,
        }
    )


def _pay(site: Installation) -> None:
    path = site.home.path / "payments.csv"
    with site.connect() as source, source.cursor().copy(_OWED) as copy, path.open("wb") as file:
        file.writelines(copy)
    site.run("import_payments", path)


if __name__ == "__main__":
    main()
