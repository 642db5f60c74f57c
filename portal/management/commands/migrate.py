"""Django's `migrate`, which takes a short way on an empty database."""

from typing import Any

from django.contrib.postgres.operations import CreateExtension
from django.core.management.commands import migrate
from django.db import connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.executor import MigrationExecutor

from core import trigger_helpers

_ONLY_LOOKING = "plan", "check_unapplied"
_PARTICULAR = "app_label", "fake", "fake_initial", "prune", *_ONLY_LOOKING


class Command(migrate.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        connection = connections[options["database"]]
        wants_the_latest = not any(options[name] for name in _PARTICULAR)
        if wants_the_latest and not connection.introspection.table_names():
            _lay_out(connection)
        super().handle(*args, **options)
        if not any(options[name] for name in _ONLY_LOOKING):
            trigger_helpers.install(connection)


def _lay_out(connection: BaseDatabaseWrapper) -> None:
    """Makes the tables as the last migration leaves them.

    Step by step, Django rebuilds its picture of the models for each of some 700 operations, which
    takes a minute. With no rows, the data migrations have nothing to do.
    """
    executor = MigrationExecutor(connection)
    plan = executor.migration_plan(executor.loader.graph.leaf_nodes())
    state = executor.loader.project_state()
    with connection.schema_editor() as editor:
        for migration, _backwards in plan:
            for operation in migration.operations:
                if isinstance(operation, CreateExtension):
                    operation.database_forwards(migration.app_label, editor, state, state)
            executor.recorder.record_applied(migration.app_label, migration.name)
        for model in state.apps.get_models():
            if model._meta.managed and not model._meta.proxy:
                editor.create_model(model)
        trigger_helpers.install(connection)
