"""Quicker forms of the two functions that pgtrigger's and pghistory's triggers call for each row.

Theirs find that a setting is absent by catching an error. At each catch, PostgreSQL looks through
every trigger that is still to fire, so twice as many rows take four times as long.
"""

from django.db.backends.base.base import BaseDatabaseWrapper

# A setting that was only set for an earlier transaction is empty, not absent.
_FUNCTIONS = """
CREATE OR REPLACE FUNCTION public._pgtrigger_should_ignore(trigger_name name) RETURNS boolean
LANGUAGE sql STABLE AS $$
    SELECT trigger_name = ANY(
        coalesce(nullif(current_setting('pgtrigger.ignore', true), ''), '{}')::text[]
    )
$$;
CREATE OR REPLACE FUNCTION _pgh_attach_context() RETURNS uuid LANGUAGE plpgsql AS $$
DECLARE
    given_id uuid := nullif(current_setting('pghistory.context_id', true), '');
    given jsonb := nullif(current_setting('pghistory.context_metadata', true), '');
BEGIN
    IF given_id IS NULL OR given IS NULL THEN
        RETURN NULL;
    END IF;
    INSERT INTO pghistory_context AS stored (id, metadata, created_at, updated_at)
    VALUES (given_id, given, now(), now()) ON CONFLICT (id)
    DO UPDATE SET metadata = given, updated_at = now() WHERE stored.metadata <> given;
    RETURN given_id;
END $$
"""


def install(connection: BaseDatabaseWrapper) -> None:
    """After every migration, since pgtrigger puts its own back with each trigger that it makes."""
    with connection.cursor() as cursor:
        cursor.execute(_FUNCTIONS)
