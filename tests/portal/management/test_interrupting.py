from unittest.mock import Mock

import pytest

from portal import cli
from portal.management.commands import import_debit_results, verify


def interrupt(module, monkeypatch, *arguments):
    def press_ctrl_c(self, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(module.Command, "run", press_ctrl_c)
    monkeypatch.setattr(module.Command, "needs_database", False)
    monkeypatch.setattr(module.Command, "_record", lambda self, options: None)
    with pytest.raises(BaseException) as ended:  # noqa: PT011
        module.Command().run_from_argv(["tanebi", module.__name__.rpartition(".")[2], *arguments])
    return ended.value


@pytest.mark.parametrize(
    ("locale", "words"), [("C", "Importing it again is safe."), ("ja_JP.UTF-8", "中断しました")]
)
def test_ctrl_c_in_an_import_says_what_to_do(monkeypatch, capsys, locale, words):
    monkeypatch.setenv("LC_ALL", locale)

    ended = interrupt(import_debit_results, monkeypatch, "result.txt")

    assert ended.args == (130,)
    assert words in capsys.readouterr().err


def test_ctrl_c_in_any_other_command_is_one_line(monkeypatch, capsys):
    monkeypatch.setenv("LC_ALL", "C")

    assert interrupt(verify, monkeypatch).args == (130,)
    assert capsys.readouterr().err == "Interrupted.\n"


def test_ctrl_c_before_a_command_has_begun_gives_no_traceback(monkeypatch):
    monkeypatch.setattr(cli, "_prepare", Mock(side_effect=KeyboardInterrupt))
    monkeypatch.setattr(cli, "gc", Mock())
    monkeypatch.setattr("sys.argv", ["tanebi", "verify"])
    with pytest.raises(BaseException) as ended:  # noqa: PT011
        cli.main()
    assert ended.value.args == (130,)
