import pytest
from django.db.models import TextField, Value
from hypothesis import example, given, settings
from hypothesis import strategies as st

from contracts.models import TermsFile
from core.search import search_key_of
from core.text import search_key

PLAIN = "Az09@.-  \u3000ーサンプルヶ々丁目髙"
TO_FOLD = "ｻﾝﾌﾟｰＡ１－―−﨑㈱\u3099さんぷゟ"


@pytest.mark.usefixtures("office")
@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.text(PLAIN) | st.text(PLAIN + TO_FOLD))
@example("カ\u3099ス")
def test_the_database_makes_the_key_that_a_search_asks_for(text):
    key = search_key_of(Value(text, TextField()))

    assert TermsFile.objects.values_list(key, flat=True)[0] == search_key(text)
