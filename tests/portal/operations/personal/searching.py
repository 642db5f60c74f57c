"""Looking for words in every table, however they are stored."""

import gzip
import json
from contextlib import suppress

from core.db import fetch
from core.text import search_key
from tests.pdf import text_of


def tables():
    sql = """SELECT table_name FROM information_schema.tables
        WHERE table_schema = current_schema AND table_type = 'BASE TABLE'"""
    return [name for (name,) in fetch(sql)]


def tables_that_know(*words):
    """Width, kana and spacing make no difference."""
    keys = [search_key(word) for word in words]
    keys += [json.dumps(word)[1:-1].replace(" ", "") for word in words]
    found = set()
    for table in tables():
        texts = {text for row in fetch(f'SELECT * FROM "{table}"') for text in _texts(row)}
        content = search_key("|".join(texts))
        if any(key in content for key in keys):
            found.add(table)
    return found


def _texts(row):
    for value in row:
        if not isinstance(value, bytes | memoryview):
            yield str(value)
        elif (content := bytes(value)).startswith(b"%PDF"):
            yield text_of(content)
        else:
            with suppress(gzip.BadGzipFile):
                content = gzip.decompress(content)
            yield from (content.decode(each, "replace") for each in ("utf-8", "cp932"))
