"""Columns that several files share."""

from collections.abc import Mapping

from contracts.terms.events import Closes, Opens
from core.problems import Problem, gettext_noop
from core.tables import cells
from core.tables.columns import Column
from core.tables.reader import BadCell
from core.tables.spans import YEAR, Span
from core.text import fold, without_separators

MAX_INDEX = 999_999_999
ELECTRICITY_DIGITS = 22
M3 = (
    *("m³", "m^3", "立方メートル", "立米", "cubic metres", "cubic meters"),
    *("m3/h", "m3/時", "m3/月", "m3/年"),
)
YEN = ("円", "yen", "JPY", "¥", "\\", "税込み", "税込")

_seventeen_digits = cells.digits(17)
_index = cells.decimal(0, MAX_INDEX)


def supply_point(cell: str) -> str:
    if len(cell) >= ELECTRICITY_DIGITS and len(without_separators(cell)) == ELECTRICITY_DIGITS:
        raise Problem(
            gettext_noop("“%(cell)s” has 22 digits, as electricity's numbers do. Gas has 17."),
            cell=cell,
        )
    return _seventeen_digits(cell)


def unknown_supply_point(number: str) -> BadCell:
    if number.endswith("00"):
        template = gettext_noop(
            "No contract has supply point %(number)s. It ends in zeros, as when Excel keeps only"
            " 15 digits: format the column as text and enter it again."
        )
    else:
        template = gettext_noop(
            "No contract has supply point %(number)s. Check it, or import its contract first."
        )
    return BadCell("supply_point", template, number=number)


def index(cell: str) -> int:
    """指示数. The terms do not read decimals."""
    return int(cell) if len(cell) < 10 and cell.isascii() and cell.isdigit() else int(_index(cell))


def slug(cell: str) -> str:
    return cells.text(50)(fold(cell).lower())


_OPENS: Mapping[str, Opens] = {each.value: each for each in Opens} | {
    "定例": Opens.REGULAR,
    "継続": Opens.REGULAR,
    "転入": Opens.MOVE_IN,
    "開栓": Opens.MOVE_IN,
    "切替": Opens.SWITCH_IN,
    "合意日切替": Opens.SWITCH_IN_AGREED,
    "無契約": Opens.NO_CONTRACT,
    "再開": Opens.RESUME,
}
CLOSES: Mapping[str, Closes] = {each.value: each for each in Closes} | {
    "定例": Closes.REGULAR,
    "転出": Closes.MOVE_OUT,
    "閉栓": Closes.MOVE_OUT,
    "他社切替": Closes.SWITCH_OUT,
    "停止": Closes.STOP,
}

METER_HEADINGS = (
    "メーター番号",
    "メータ番号",
    "メーター",
    "計器番号",
    "meter_number",
    "meter_serial",
)
SUPPLY_POINT = Column(
    "supply_point",
    supply_point,
    ("供給地点特定番号", "供給地点番号", "地点番号", "供給地点", "supply_point_number"),
    required=True,
)
PLAN = Column("plan", slug, ("料金プラン", "プラン", "契約種別", "料金メニュー"), required=True)
DISCOUNT = Column("discount", slug, ("割引", "割引種別"), default="")
OPENS = Column("opens", cells.choice(_OPENS), ("開始区分", "開始事由"), default=Opens.REGULAR)
ANNUAL_VOLUME = Column("annual_volume", cells.whole(0, 10**10), ("年間契約量",), default=0, unit=M3)
USAGE = Column("usage", cells.whole(0, MAX_INDEX), ("使用量", "ご使用量"), required=True, unit=M3)
METER_DIGITS = Column("meter_digits", cells.whole(3, 9), ("メーター桁数", "桁数"))
METER_EXPIRES = Column(
    "meter_expires",
    cells.month,
    ("検定満期", "検満", "検満年月", "検定有効期限"),
    # A verification lasts ten years at most.
    span=Span(ahead=11 * YEAR),
)
PRESSURE = Column("pressure", cells.decimal(0, 1000), ("供給圧力", "圧力"), unit=("kPa",))
