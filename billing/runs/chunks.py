"""Starting a run and working off its chunks. Everything here can be done twice."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Count, Exists, Max, OuterRef, Q, QuerySet, Sum
from django.utils import timezone

from billing.runs import agenda
from billing.runs.billing import bill_block
from billing.runs.holds import Hold
from billing.runs.models import Chunk, Run
from contracts import locks
from core.db import lock
from core.threads import map_apart

# A run that has made no progress for this long has lost its tasks.
STALLED_AFTER = timedelta(minutes=2)


@dataclass(frozen=True)
class Progress:
    chunks: int
    finished: int
    billed: int
    reversed: int
    held: int
    yen: int
    finished_at: datetime | None

    @property
    def done(self) -> bool:
        return self.finished == self.chunks

    @property
    def percent(self) -> int:
        return 100 * self.finished // self.chunks if self.chunks else 100


@transaction.atomic
def start_run(on: date, source: Run.Source, user_id: int | None = None) -> Run:
    """A block in which nothing is due has its chunk finished from the start."""
    grace, last = settings.READING_GRACE_DAYS, Run.objects.order_by("pk").last()
    if last and last.grace_days not in (None, grace):
        agenda.add_every_contract()
    run = Run.objects.create(
        business_date=on, source=source, started_by_id=user_id, grace_days=grace
    )
    blocks = locks.blocks()
    due, open_holds = agenda.due_blocks(blocks, on), Hold.objects.filter(closed_date=None)
    held = Counter(pk // locks.BLOCK_SIZE for pk in open_holds.values_list("contract", flat=True))
    Chunk.objects.bulk_create(
        Chunk(run=run, block=block)
        if block in due
        else Chunk(run=run, block=block, held=held[block], finished_at=timezone.now())
        for block in blocks
    )
    return run


@transaction.atomic
def start_daily_run(on: date) -> Run | None:
    """None when the day's run was started already."""
    lock("daily run")
    if Run.objects.filter(business_date=on, source=Run.Source.SCHEDULE).exists():
        return None
    return start_run(on, Run.Source.SCHEDULE)


def waiting_chunks(run: Run) -> list[int]:
    return list(run.chunks.filter(finished_at=None).order_by("block").values_list("pk", flat=True))


@transaction.atomic
def bill_chunk(chunk_id: int) -> None:
    waiting = Chunk.objects.filter(pk=chunk_id, finished_at=None).select_related("run")
    chunk = waiting.select_for_update(of=["self"]).first()
    if chunk is None:
        return
    tally = bill_block(chunk.block, on=chunk.run.business_date)
    chunk.billed, chunk.reversed, chunk.held, chunk.yen = tally
    chunk.finished_at = timezone.now()
    chunk.save()


def work_off(run: Run, threads: int = 1) -> Iterator[None]:
    """Bill a run in this process, yielding after each chunk.

    More threads let PostgreSQL store one chunk while Python prices the next.
    """
    return map_apart(bill_chunk, waiting_chunks(run), threads)


def is_moving(now: datetime) -> bool:
    """Whether a run has chunks waiting, and was queued or finished one lately."""
    since = now - STALLED_AFTER
    unfinished = Run.objects.filter(pk__in=Chunk.objects.filter(finished_at=None).values("run"))
    return unfinished.filter(Q(queued_at__gt=since) | Q(chunks__finished_at__gt=since)).exists()


@transaction.atomic
def claim_stalled_runs(now: datetime) -> list[Run]:
    """Runs whose chunks should be handed out again."""
    quiet_since = now - STALLED_AFTER
    waiting = Chunk.objects.filter(finished_at=None).values("run")
    moving = Chunk.objects.filter(run=OuterRef("pk"), finished_at__gt=quiet_since)
    stalled = Run.objects.filter(~Exists(moving), pk__in=waiting, queued_at__lte=quiet_since)
    runs = list(stalled.select_for_update(skip_locked=True))
    Run.objects.filter(pk__in=[run.pk for run in runs]).update(queued_at=now)
    return runs


def with_progress(runs: QuerySet[Run]) -> QuerySet[Run]:
    return runs.annotate(
        _chunks=Count("chunks"),
        _finished=Count("chunks", filter=Q(chunks__finished_at__isnull=False)),
        _finished_at=Max("chunks__finished_at"),
        **{f"_{n}": Sum(f"chunks__{n}", default=0) for n in ("billed", "reversed", "held", "yen")},
    )


def progress_of(run: Run) -> Progress:
    """Free for a run that came through `with_progress`."""
    if not hasattr(run, "_chunks"):
        run = with_progress(Run.objects.all()).get(pk=run.pk)
    return Progress(*(getattr(run, f"_{name}") for name in Progress.__dataclass_fields__))
