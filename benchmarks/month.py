"""The rest of the month, at two sizes. Nothing may grow faster than its input."""

from benchmarks import debits, workload
from benchmarks.harness import Cost, check, installation, ready_to_bill

SIZES = 10_000, 100_000
# A third of customers get mail, and a twentieth paper.
_WHO_GETS_WHAT = """
UPDATE contracts_customer SET mails_bills = id % 3 = 0, wants_paper = id % 20 = 0
"""
_ONLY_MAIL = """
from billing.documents.mail import COMPOSERS
from core.outbox import deliver
deliver(COMPOSERS)
"""


def month(count: int) -> dict[str, Cost]:
    on = workload.billing_day(0)
    with installation() as site:
        costs = ready_to_bill(site, count)
        site.sql(_WHO_GETS_WHAT)
        site.sql("VACUUM ANALYZE")
        costs["run_billing"] = site.run("run_billing", "--on", on)
        costs["mail"] = site.run("shell", "-c", _ONLY_MAIL)
        costs["print_bills"] = site.run("print_bills", site.home.path / "bills.zip", "--on", on)
        costs |= debits.collect(site, count) | debits.chase(site)
        costs["verify"] = site.run("verify")
    return costs


def main() -> None:
    small, large = map(month, SIZES)
    print(f"{'':26}{SIZES[0]:>10,}{SIZES[1]:>10,}")
    for name, cost in large.items():
        print(f"{name:26}{small[name].seconds:8.1f} s{cost.seconds:8.1f} s{cost.megabytes:6} MB")
    growth, run = SIZES[1] / SIZES[0], large["run_billing"].seconds
    check(
        {
            f"{name} grows no faster than its input": cost.seconds <= growth * small[name].seconds
            for name, cost in large.items()
        }
        | {
            f"{name} within twice billing": large[name].seconds <= 2 * run
            for name in ("write_bank_file", "import_debit_results")
        }
        | {
            "readings no slower than billing": large["import_readings"].seconds <= run,
            "under 300 MB": all(cost.megabytes < 300 for cost in large.values()),
        }
    )


if __name__ == "__main__":
    main()
