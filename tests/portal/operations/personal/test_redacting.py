import pytest

from core.redacting import Redactor

WORDS = "見本 花子", "ミホン ハナゴ", "0540009999", "a@example.com", "見本 同名", "見"


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("見本花子様、見本　花子様", "—様、—様"),
        ("振込 ﾐﾎﾝ ﾊﾅｺﾞ／みほんはなご", "振込 —／—"),
        ("電話 ０５４－０００－９９９９ まで", "電話 — まで"),
        ("A@example.com 宛", "— 宛"),
        ("ba@example.com 105400099991", None),
        ("見本 同名", None),
        ({"rows": [["見本 花子", 1, None]]}, {"rows": [["—", 1, None]]}),
    ],
)
def test_only_the_words_go(text, left):
    redactor = Redactor(WORDS, spare=lambda key: key == "見本同名")
    assert redactor.redact(text) == (left or text)
