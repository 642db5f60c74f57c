"""Every way in refuses what is past its limit, before it can fill the memory or the disk."""

import io
import resource
import subprocess
import sys

import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from django.test import Client
from django.urls import reverse

from contracts.terms.files import SHIPPED
from core.problems import Problem
from core.tables.importing import row_batches
from core.tables.reader import Row
from portal.management.base import opened
from portal.staff.base import files
from tests import staff
from tests.workbooks import xlsx_of, xml_row


class Endless(io.RawIOBase):
    def readable(self):
        return True

    def read(self, size):
        return b"1,2\n" * (size // 4)


@pytest.mark.parametrize(
    ("arguments", "limit"),
    [
        (["import_readings", "-"], "2,000,000 rows"),
        (["compare_bills", "-"], "2,000,000 rows"),
        (["import_terms", "-"], "200 kB"),
        (["what_if", "--terms", "-"], "200 kB"),
    ],
)
def test_an_endless_pipe_is_refused(office, monkeypatch, arguments, limit):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(Endless()))
    with pytest.raises(CommandError, match=f"over the limit of {limit}"):
        office.command(*arguments)


def test_a_device_that_can_seek_is_limited_as_a_pipe_is():
    with pytest.raises(Problem, match="limit of 2 MB"), opened("/dev/zero", most_piped=2 << 20):
        pass


def test_a_terms_file_is_limited_and_must_be_printable(office):
    with pytest.raises(CommandError, match="the limit is 200 kB"):
        office.command("import_terms", office.file("#" * 200_001))
    source = (SHIPPED / "tobu-retail-2025-08.toml").read_text()
    with pytest.raises(CommandError, match="“东”"):
        office.command("import_terms", office.file(source.replace("東部", "东部")))


def test_a_long_note_filled_down_a_workbook_is_refused_within_two_gigabytes(tmp_path):
    rows = xml_row("from_month", "to_month", "lng", "備考")
    rows += xml_row("2026-01", "2026-03", "82620", 0) * 40_000
    (path := tmp_path / "notes.xlsx").write_bytes(
        xlsx_of(rows, f"<si><t>{'あ' * 30_000} </t></si>")
    )
    done = subprocess.run(
        [sys.executable, settings.ASSETS / "manage.py", "quote", path, "--prices", path],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert "200,000,000" in done.stderr


def test_rows_with_long_notes_come_in_smaller_batches():
    rows = (Row(n, ["x" * 99_000], {}) for n in range(500))
    assert [len(batch) for batch in row_batches(rows, 5000)] == [203, 203, 94]


def test_the_api_refuses_a_large_body_in_its_own_shape():
    answer = Client().post("/api/v1/readings/", b" " * (3 << 20), "application/json")
    assert (answer.status_code, answer.json()["code"]) == (413, "too_large")
    assert "2.5" in answer.json()["message"]


def test_an_upload_past_its_limit_is_refused_by_its_form_or_unread(clerk, monkeypatch):
    page = clerk.post(reverse("staff:upload_readings"), {}, CONTENT_LENGTH=str(1 << 40))
    assert page.status_code == 413
    assert "50" in page.context["message"]
    monkeypatch.setattr(files, "MAX_UPLOAD_BYTES", 1 << 20)
    file = SimpleUploadedFile("large.csv", bytes((1 << 20) + 1))
    assert "1MB" in staff.refusal(clerk, "upload_readings", file=file).replace(" ", "")
