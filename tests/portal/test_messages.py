"""Every message can be filled in, in either language."""

import ast
import re

import polib
import pytest
from django.conf import settings
from django.utils import translation

from core.problems import Problem
from core.wording import say

CATALOGUE = polib.pofile(str(settings.ASSETS / "locale/ja/LC_MESSAGES/django.po"))
PLACEHOLDER = re.compile(r"%%|%\((\w+)\)[-+ #0-9.]*([a-z])")
MARKERS = "_", "gettext", "gettext_lazy", "gettext_noop"


def values_for(template):
    found = PLACEHOLDER.findall(template)
    return {name: f"<{name}>" if kind in "sr" else 12 for name, kind in found if name}


def marked(node, markers=MARKERS):
    is_marked = isinstance(node, ast.Call) and getattr(node.func, "id", "") in markers
    return node.args[0].value if is_marked and isinstance(node.args[0], ast.Constant) else None


@pytest.fixture(scope="module")
def nodes():
    packages = "core", "contracts", "billing", "safety", "portal"
    paths = (path for name in packages for path in (settings.ASSETS / name).rglob("*.py"))
    sources = (text for path in paths if "gettext" in (text := path.read_text()))
    kinds = ast.Call, ast.BinOp
    return [node for s in sources for node in ast.walk(ast.parse(s)) if isinstance(node, kinds)]


@pytest.fixture(params=["ja", "en"])
def language(request):
    with translation.override(request.param):
        yield


def test_every_message_with_placeholders_shows_each_value(language):
    """The catalogue has the templates' messages too, in the form that their tags fill in."""
    for entry in CATALOGUE:
        values = values_for(entry.msgid_plural or entry.msgid)
        if not (values or "python-format" in entry.flags):
            continue
        context, texts = entry.msgctxt or "", (entry.msgid, entry.msgid_plural)
        if entry.msgid_plural:
            shown = [translation.npgettext(context, *texts, n) for n in (1, 2)]
        else:
            shown = [translation.pgettext(context, entry.msgid)]
        for text in shown:
            assert "%" not in PLACEHOLDER.sub("", text), text
            filled = text % values
        assert all(str(value) in filled for value in values.values()), filled


def test_every_template_of_a_problem_can_be_said(nodes, language):
    """It is formatted even if it has no placeholder, and its values are always text."""
    templates = {text for node in nodes if (text := marked(node, ["gettext_noop"]))}
    assert len(templates) > 300
    for template in templates:
        assert "%" not in PLACEHOLDER.sub("", translation.gettext(template)), template
        assert say(Problem(template, **values_for(template)))


def test_the_code_gives_each_message_the_values_that_it_names(nodes):
    checked = 0
    for node in nodes:
        if isinstance(node, ast.BinOp) and isinstance(node.right, ast.Dict):
            text, given = marked(node.left), [getattr(k, "value", None) for k in node.right.keys]
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("Problem", "BadCell"):
            text = next(filter(None, map(marked, node.args)), None)
            given = [each.arg for each in node.keywords]
        else:
            continue
        if text and None not in given:
            assert set(values_for(text)) <= set(given), text
            checked += 1
    assert checked > 400
