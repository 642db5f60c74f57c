import re

import polib
from django.conf import settings
from django.core.management import call_command


def test_the_migrations_match_the_models_and_the_system_checks_pass(db, capsys):
    call_command("makemigrations", "--check", "--dry-run")
    call_command("check", "--fail-level", "WARNING")
    assert "No changes detected" in capsys.readouterr().out


def test_every_message_has_its_japanese_with_the_same_placeholders():
    def placeholders(text):
        return set(re.findall(r"%\(\w+\)s", text))

    for entry in polib.pofile(str(settings.ASSETS / "locale/ja/LC_MESSAGES/django.po")):
        assert entry.translated(), entry.msgid
        assert placeholders(entry.msgid) == placeholders(entry.msgstr), entry.msgid
