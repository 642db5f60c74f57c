"""Lives the same days twice, and compares the books."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from random import Random

from benchmarks import workload
from benchmarks.faults import life
from benchmarks.faults.troubles import Plant
from benchmarks.harness import Installation, installation
from benchmarks.relay import Relay, running_relay
from portal.embedded import postgres, valkey


@dataclass
class Result:
    faults: Counter[str] = field(default_factory=Counter)
    # How many came while the day's work was unfinished, and while a chunk was half written.
    during_work: int = 0
    during_writes: int = 0
    mails: int = 0
    repeated_mails: int = 0
    wrong: list[str] = field(default_factory=list)


class Trial:
    def __init__(self, site: Installation, mail: Relay, days: int, seed: int) -> None:
        self._site, self._mail, self._seed = site, mail, seed
        site.load("prices", workload.prices())
        site.load("contracts", workload.contracts(life.CONTRACTS))
        site.sql("UPDATE contracts_customer SET email = '' WHERE id % 8 <> 0")
        site.keep("unlived")
        self._days = life.live_quietly(site, days, Random(seed))
        self.expected = life.books(site)

    def live_badly(self, faults_a_day: int, *, guarded: bool = True) -> Result:
        site, random, result = self._site, Random(self._seed), Result()
        site.go_back_to("unlived")
        site.settings["FAULTS_UNGUARDED"] = "" if guarded else "1"
        self._mail.received.clear()
        # Dice of its own, since how often it throws them depends on timing.
        plant = Plant(site, self._mail, Random(self._seed))
        try:
            for day in self._days:
                interrupted = random.random() < 0.4
                plant.take_file(day, interrupted=interrupted)
                result.faults["import killed or repeated"] += interrupted
                if day.is_skipped:
                    result.faults["skipped day"] += 1
                    continue
                plant.begin(day.date)
                # The first day has each kind in turn, so that a short trial misses none.
                kinds = (
                    plant.faults
                    if day == self._days[0]
                    else random.choices(plant.faults, k=faults_a_day)
                )
                for fault in kinds[:faults_a_day]:
                    seconds = 15 if day == self._days[0] else 4
                    # The workers must start first, which on a busy machine takes long.
                    is_first = day == self._days[0] and fault == kinds[0]
                    result.during_writes += plant.wait_until_busy(90 if is_first else seconds)
                    result.during_work += not plant.is_done()
                    fault()
                    result.faults[fault.__name__.replace("_", " ")] += 1
                plant.finish_day()
            plant.finish_mail()
        finally:
            plant.stop()
        self._judge(result)
        return result

    def _judge(self, result: Result) -> None:
        result.wrong += life.books(self._site).differences_from(self.expected)
        result.mails = len({each["Message-ID"] for each in self._mail.received})
        result.repeated_mails = len(self._mail.received) - result.mails
        if result.mails != self._site.sql("SELECT count(*) FROM core_message"):
            result.wrong.append("mail was lost")


@contextmanager
def with_relay() -> Iterator[tuple[Installation, Relay]]:
    """An installation whose scheduler ticks every second, at any hour."""
    with running_relay() as mail, installation() as site:
        valkey.start(site.home)
        site.settings.update(
            DATABASE_URL=postgres.address(site.home),
            REDIS_URL=f"unix://{site.home.valkey_socket}",
            SECRET_KEY="only for the harness",
            EMAIL_URL=mail.url,
            TICK_SECONDS="1",
            BILLING_HOUR="0",
            DAILY_HOUR="0",
        )
        yield site, mail


@contextmanager
def trial(days: int, seed: int) -> Iterator[Trial]:
    with with_relay() as (site, mail):
        yield Trial(site, mail, days, seed)
