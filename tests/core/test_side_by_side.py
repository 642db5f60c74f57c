"""Work on more than one connection or thread must see, and store, what one alone would."""

from concurrent.futures import ThreadPoolExecutor
from copy import copy
from datetime import date

import pytest
from django.db import IntegrityError, InternalError, connection, transaction
from hypothesis import example, given
from hypothesis import strategies as st

from core.bulk import copy_rows, insert_rows
from core.db import fetch
from core.meanwhile import writing_meanwhile
from core.models import Holiday, Message
from core.readers import one_snapshot, read_apart


def holiday(day):
    return Holiday.objects.create(date=date(2026, 6, day), name="見本")


def look(_item):
    return Holiday.objects.count(), fetch("SELECT pg_backend_pid()")[0][0]


def elsewhere(work, *arguments):
    def run():
        work(*arguments)
        connection.close()

    with ThreadPoolExecutor(1) as thread:
        thread.submit(run).result()


def test_every_connection_of_a_snapshot_sees_the_same_moment(committed):
    holiday(1)
    with one_snapshot() as snapshot:
        elsewhere(holiday, 2)
        (count, own), seen = look(0), list(snapshot.read(look, range(4)))

    assert {count, *(each for each, _connection in seen)} == {1}
    assert own not in {connection for _count, connection in seen}
    assert Holiday.objects.count() == 2


def test_a_snapshot_inside_a_transaction_sees_its_rows_and_leaves_its_settings(committed):
    with transaction.atomic():
        holiday(1)
        before = fetch("SHOW work_mem")
        with one_snapshot() as snapshot:
            assert list(snapshot.read(look, range(2))) == [look(0)] * 2
        assert (fetch("SHOW work_mem"), Holiday.objects.count()) == (before, 1)


def test_reading_goes_to_other_connections_only_until_something_is_written(committed):
    with transaction.atomic():
        _count, own = look(0)
        with read_apart(look, range(3)) as seen:
            assert own not in {connection for _count, connection in seen}
        with transaction.atomic():
            holiday(1)
        with read_apart(look, range(3)) as seen:
            assert list(seen) == [(1, own)] * 3


def test_another_connection_cannot_write_behind_the_transaction(committed):
    with read_apart(holiday, [1, 2]) as made, pytest.raises(InternalError, match="read-only"):
        list(made)
    assert not Holiday.objects.exists()


def test_a_write_that_fails_meanwhile_takes_the_others_with_it(db):
    def write_twice():
        for _time in range(2):
            copy_rows(Holiday, ("date", "name"), [(date(2026, 6, 1), "見本")], meanwhile=True)

    with pytest.raises(IntegrityError), transaction.atomic(), writing_meanwhile():
        write_twice()
    assert not Holiday.objects.exists()


@given(
    st.lists(st.lists(st.text('[],"\\null見\n', max_size=8), min_size=2, max_size=2), max_size=4)
)
@example([["a", '],"",['], ["", ""], ["],", ""], ["", ",["], ["null", "[1],[2]"]])
def test_no_text_can_be_taken_for_the_end_of_a_row(db, rows):
    with transaction.atomic():
        copy_rows(Message, ("recipient", "payload", "topic"), [(*row, "") for row in rows])
        stored = Message.objects.order_by("pk").values_list("recipient", "payload")
        assert list(map(list, stored)) == rows
        transaction.set_rollback(True)


def test_inserted_rows_can_be_used_like_saved_ones(db):
    new = [Holiday(date=date(2026, 6, day), name="見本") for day in (1, 2)]
    insert_rows(new)
    new[1].name = "改名"
    new[1].save()

    assert list(Holiday.objects.order_by("date").values_list("pk", "name")) == [
        (new[0].pk, "見本"),
        (new[1].pk, "改名"),
    ]


def test_an_inserted_row_can_be_copied_as_a_payment_is_when_it_is_split(db):
    insert_rows([first := Holiday(date=date(2026, 6, 1), name="見本")])
    second = copy(first)
    second.pk, second._state.adding, second.date = None, True, date(2026, 6, 2)
    second.save()

    assert Holiday.objects.count() == 2
