"""Nothing is stored without saying whether it is personal."""

from django.apps import apps
from django.db import models
from django.test.utils import isolate_apps

from core.personal import DECLARED, all_parts, holds_words, personal
from portal.operations.personal import other_tables  # noqa: F401
from tests.portal.operations.personal.searching import tables


def stored_models():
    return [m for m in apps.get_models() if m._meta.managed and not m._meta.proxy]


def faults_of(model):
    if not (parts := DECLARED.get(model)):
        return ["no declaration"]
    named = [name for p in parts for name in p.shown + p.withheld + p.plain + p.internal]
    return [
        field.name
        for field in model._meta.fields
        if holds_words(field) and named.count(field.name) != 1
    ]


def test_every_model_says_of_each_field_with_words_whether_it_is_personal():
    own = (model for model in stored_models() if not hasattr(model, "pgh_tracked_model"))
    faults = {model._meta.label: faults_of(model) for model in own}
    assert {label: found for label, found in faults.items() if found} == {}


@isolate_apps("core")
def test_a_new_model_or_field_is_caught():
    class Memo(models.Model):
        words = models.TextField()
        scan = models.BinaryField()
        more = models.JSONField()
        pages = models.IntegerField()

        class Meta:
            app_label = "core"

        def __str__(self):
            return self.words

    assert faults_of(Memo) == ["no declaration"]
    personal(withheld="words")(Memo)
    faults = faults_of(Memo)
    del DECLARED[Memo]
    assert faults == ["scan", "more"]


def test_a_declaration_names_real_fields_and_what_is_personal_is_somebodys():
    for part in all_parts():
        named = [*part.changed, *part.plain, *part.internal, *part.known_by, *part.accounts]
        for name in *named, *part.nearby, *part.anywhere:
            part.model._meta.get_field(name)
        needs_an_owner = part.changed or part.deleted or part.nearby or part.exported is not None
        assert part.whose or not needs_an_owner, part.model


def test_only_the_cache_and_the_list_of_migrations_have_no_model(db):
    known = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    assert set(tables()) - known <= {"cache", "django_migrations"}
