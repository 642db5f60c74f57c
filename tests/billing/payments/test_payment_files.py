import pytest
from django.core.management import CommandError

from billing.books.money.payments import Payment
from tests.office import point

HEADING = "供給地点特定番号,入金日,入金額,照会番号"


def test_amounts_in_thousands_are_not_read_as_yen(office):
    with pytest.raises(CommandError, match="because of “千円”"):
        office.load("payments", f"{HEADING}\n{point()},2026-05-20,7,A".replace("額", "額(千円)"))
    assert not Payment.objects.exists()


@pytest.mark.parametrize(
    ("heading", "usual", "other", "cause"),
    [
        ("取消区分", "0", "1", "marks this row as cancelled"),
        ("取消区分", "", "取消", "marks this row as cancelled"),
        ("取引区分", "振込", "振込取消", "marks this row as cancelled"),
        ("入払区分", "入金", "出金", "is not money coming in"),
    ],
)
def test_a_row_that_takes_money_back_is_not_stored_as_a_payment(
    office, heading, usual, other, cause
):
    rows = f"{point()},2026-05-20,500,A,{usual}\n{point()},2026-05-20,900,B,{other}\n合計,,1400"
    with pytest.raises(CommandError, match="1 rows stored, 0 already there, 1 rejected"):
        office.load("payments", f"{HEADING},{heading}\n{rows}", "--skip-bad-rows")
    assert cause in office.stderr
    assert Payment.objects.get().amount == 500


@pytest.mark.parametrize("total", [",2026-05-12,500,日計,", ",2026/5/12,500,1件,合計"])
def test_a_dated_subtotal_is_not_stored_as_a_payment(office, english, total):
    with pytest.raises(CommandError):
        office.load("payments", f"supply_point,date,amount,reference,payer\n{total}\n")
    assert "row of totals" in office.stderr
