"""A year of hourly data for 200 sites, against a plain COPY of the same file."""

from datetime import date, timedelta
from random import Random

from benchmarks import workload
from benchmarks.harness import check, installation
from benchmarks.workload import Records

SITES, FIRST_DAY = 200, date(2026, 1, 1)
TIMES_COPY, MEGABYTES = 4, 300
_PLAIN = """
CREATE TABLE plain (
    supply_point text, hour timestamp, volume numeric, PRIMARY KEY (supply_point, hour))
"""


def _contracts() -> Records:
    capacity = {"max_hourly": 50, "day_volume": 9000, "night_volume": 2000}
    for each in workload.contracts(SITES):
        yield each | capacity | {"plan": "miyazaki-tou-b2", "discount": "", "start_date": FIRST_DAY}


def _hours() -> Records:
    random = Random(0)
    stamps = [
        f"{FIRST_DAY + timedelta(day)} {hour:02}:00" for day in range(365) for hour in range(24)
    ]
    for n in range(SITES):
        for stamp in stamps:
            volume = f"{random.randrange(60)}.{random.randrange(100):02}"
            yield {"supply_point": workload.supply_point(n), "hour_start": stamp, "volume": volume}


def main() -> None:
    with installation() as site:
        site.run("import_contracts", site.write("contracts.csv", _contracts()))
        file = site.write("hours.csv", _hours())
        cost = site.run("import_hourly", file)
        site.sql(_PLAIN)
        site.sql("CHECKPOINT")
        floor = site.copy_seconds({"plain": file}, options="CSV HEADER")
    print(f"import_hourly {cost.seconds:.1f} s, {cost.megabytes} MB; COPY {floor:.1f} s")
    check(
        {
            "four times COPY": cost.seconds <= TIMES_COPY * floor,
            "memory": cost.megabytes < MEGABYTES,
        }
    )


if __name__ == "__main__":
    main()
