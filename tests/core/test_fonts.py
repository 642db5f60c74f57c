import ctypes
from collections import defaultdict
from datetime import date

import pylopdf_fonts_jp
import pypdfium2
import pytest
import typst
from fontTools.ttLib import TTFont

from billing.documents.invoice import invoice_pdf
from billing.documents.slips import slips_pdf
from core.fonts import BORROWED, check_printable
from core.pdf import render_pdf
from core.problems import Problem
from tests.pdf import text_of

ON = date(2026, 5, 12)
PAGE = '#set text(font: "Noto Sans JP", lang: "ja")\n#sys.inputs.data'


def draw_strictly(text):
    """An archival PDF may have no missing character."""
    fonts = {"font_paths": [str(pylopdf_fonts_jp.sans_path().parent)], "ignore_system_fonts": True}
    typst.compile(PAGE.encode(), sys_inputs={"data": text}, pdf_standards=["a-2b"], **fonts)


def test_what_passes_can_really_be_drawn():
    text = "髙﨑𠮷 ㈱見本① Nguyễn 葛\U000e0100城\t" + BORROWED
    check_printable(text)
    draw_strictly(text)
    with pytest.raises(typst.TypstError, match="could not be displayed"):
        draw_strictly("张")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("見本\ue000", r"Character 3 \(U\+E000\) is a 外字"),
        ("张晓", "“张”"),
        ("김민수", "“김”"),
        ("สมชาย", "“ส”"),
        ("見本😀", r"U\+1F600"),
    ],
)
def test_a_character_that_cannot_be_printed_is_named(name, cause):
    with pytest.raises(Problem, match=cause):
        check_printable(name)


def test_a_stored_gaiji_prints_as_the_mark_of_a_missing_character(tmp_path):
    (template := tmp_path / "page.typ").write_text(PAGE)
    assert "見本〓髙" in text_of(render_pdf(template, {"name": "見本\ue000髙"}))


def fonts_of(pdf, letters):
    found = defaultdict(set)
    for page in pypdfium2.PdfDocument(pdf):
        text = page.get_textpage()
        for n in range(text.count_chars()):
            if (letter := text.get_text_range(n, 1)) in letters:
                name = ctypes.create_string_buffer(200)
                pypdfium2.raw.FPDFText_GetFontInfo(text, n, name, len(name), None)
                found["Noto" if b"Noto" in name.value else "spare"].add(letter)
    return found


@pytest.mark.parametrize("paper", ["sheet", "invoice", "letter"])
def test_a_letter_that_the_font_lacks_is_drawn_whole_from_another(office, paper):
    """The font has the accents alone, and would put them over the next letter."""
    letters = set(BORROWED) - {"≒"}
    in_order = "".join(sorted(letters))
    contract = office.contract(name=in_order[:60], address=in_order[60:])
    office.month("05-12", 1030)
    if paper == "sheet":
        office.command("print_bills", path := office.folder / "b", "--collated", "--on", ON)
        pdf = path.read_bytes()
    else:
        pdf = slips_pdf(contract, ON) if paper == "letter" else invoice_pdf(office.last_bill())
    with TTFont(pylopdf_fonts_jp.sans_path(), lazy=True) as font:
        own = letters & set(map(chr, font.getBestCmap()))
    assert fonts_of(pdf, letters) == {"Noto": own, "spare": letters - own}
