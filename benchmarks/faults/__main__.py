import argparse

from benchmarks.faults.trial import trial
from benchmarks.harness import check


def main() -> None:
    parser = argparse.ArgumentParser(description="Play a retailer's life, with faults.")
    parser.add_argument("--days", type=int, default=20, help="four to a month")
    parser.add_argument("--faults-a-day", type=int, default=14)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--unguarded", action="store_true", help="the control, which must fail")
    options = parser.parse_args()
    with trial(options.days, options.seed) as played:
        result = played.live_badly(options.faults_a_day, guarded=not options.unguarded)
    bills = len(played.expected.bills)
    print(f"{result.faults.total()} faults: {dict(result.faults)}")
    print(f"{result.during_work} during the day's work, {result.during_writes} inside a write.")
    print(f"{bills} bills, {result.mails} mails ({result.repeated_mails} twice)")
    check(
        {"verify passes undisturbed": not played.expected.faults}
        | dict.fromkeys(result.wrong, False)
    )


if __name__ == "__main__":
    main()
