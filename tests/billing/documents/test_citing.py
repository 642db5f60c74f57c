"""A clause is cited as one of the 約款, unless it names its own document."""

import pytest

from billing.documents.statement import Statement
from core import wording


@pytest.mark.parametrize(
    ("clause", "cited"),
    [
        ("22(6)", "約款 22(6)"),
        ("別表第6", "約款 別表第6"),
        ("最終保障約款22(9)(10)、31", "最終保障約款22(9)(10)、31"),
        ("基本要綱20", "基本要綱20"),
        ("公表料金表", "公表料金表"),
    ],
)
def test_a_clause(clause, cited):
    assert wording.clause(clause) == cited
    assert wording.citing("申し受けます。", clause) == f"申し受けます（{cited.replace(' ', '')}）。"


def test_a_bill_and_its_page_name_no_document_twice(office):
    contract = office.contract(plan="miyazaki-general")
    office.month("05-12", 1030)
    bill = office.last_bill()
    assert "（最終保障約款22(9)(10)、31）" in Statement(bill).late_payment_note
    page = office.customer(contract).get(f"/bills/{bill.number}/").text
    assert ("最終保障約款" in page, "約款 最終保障約款" in page) == (True, False)
