import uuid

import django.contrib.postgres.fields
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.datetime
import pgtrigger.compiler
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("contracts", "0001_initial"),
        ("core", "0001_initial"),
        ("pghistory", "0007_auto_20250421_0444"),
        ("portal", "__first__"),
    ]

    operations = [
        migrations.CreateModel(
            name="AgreedUsage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("end_date", models.DateField()),
                ("usage", models.PositiveIntegerField()),
                ("agreed_date", models.DateField(null=True)),
                (
                    "contract",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="contracts.contract",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("contract", "end_date"), name="one_agreement")
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_agreedusageevent" ("agreed_date", "contract_id", "end_date", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "usage") VALUES (OLD."agreed_date", OLD."contract_id", OLD."end_date", OLD."id", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."usage"); RETURN NULL;',
                            hash="3b01a433cfbf128ab403505b4fc1ed153ab6dbff",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_7275a",
                            table="billing_agreedusage",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_agreedusageevent" ("agreed_date", "contract_id", "end_date", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "usage") VALUES (OLD."agreed_date", OLD."contract_id", OLD."end_date", OLD."id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."usage"); RETURN NULL;',
                            hash="6dfc4433a3ae1cfde684e341ce6d72fc5ffa3dbf",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_3052a",
                            table="billing_agreedusage",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_agreedusageevent" ("agreed_date", "contract_id", "end_date", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "usage") VALUES (NEW."agreed_date", NEW."contract_id", NEW."end_date", NEW."id", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."usage"); RETURN NULL;',
                            hash="84aaef875aae43f32cd8562dcb337da7a5a08bc2",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_4c0c7",
                            table="billing_agreedusage",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="BankSettings",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "sender_code",
                    models.CharField(
                        help_text="The ten digits that the bank gave you.",
                        max_length=10,
                        unique=True,
                        validators=[django.core.validators.RegexValidator("^[0-9]{10}\\Z")],
                        verbose_name="sender's code",
                    ),
                ),
                ("account", models.JSONField(editable=False)),
                (
                    "line_ends",
                    models.BooleanField(default=True, verbose_name="end each record with CR+LF"),
                ),
                (
                    "end_mark",
                    models.BooleanField(default=False, verbose_name="end the file with 0x1A"),
                ),
                (
                    "failures_only",
                    models.BooleanField(
                        default=False, verbose_name="the bank returns only the failures"
                    ),
                ),
                (
                    "postal_middle_digits",
                    models.BooleanField(
                        default=True,
                        help_text="Confirm this with the collecting bank.",
                        verbose_name="write ゆうちょ's branch as the middle of its 記号",
                    ),
                ),
                (
                    "retailer",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="bank",
                        to="contracts.retailer",
                        verbose_name="retailer",
                    ),
                ),
            ],
            options={
                "verbose_name": "bank settings",
                "verbose_name_plural": "bank settings",
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_banksettingsevent" ("account", "end_mark", "failures_only", "id", "line_ends", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "postal_middle_digits", "retailer_id", "sender_code") VALUES (OLD."account", OLD."end_mark", OLD."failures_only", OLD."id", OLD."line_ends", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."postal_middle_digits", OLD."retailer_id", OLD."sender_code"); RETURN NULL;',
                            hash="b2764b1602d16138636d1c841250aa3478ac80d9",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_56f20",
                            table="billing_banksettings",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_banksettingsevent" ("account", "end_mark", "failures_only", "id", "line_ends", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "postal_middle_digits", "retailer_id", "sender_code") VALUES (OLD."account", OLD."end_mark", OLD."failures_only", OLD."id", OLD."line_ends", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."postal_middle_digits", OLD."retailer_id", OLD."sender_code"); RETURN NULL;',
                            hash="3b6ced4465789ebb583182f0ecccb90894f58455",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_0f7e3",
                            table="billing_banksettings",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_banksettingsevent" ("account", "end_mark", "failures_only", "id", "line_ends", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "postal_middle_digits", "retailer_id", "sender_code") VALUES (NEW."account", NEW."end_mark", NEW."failures_only", NEW."id", NEW."line_ends", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."postal_middle_digits", NEW."retailer_id", NEW."sender_code"); RETURN NULL;',
                            hash="6aecd39c15a91467ebcdfbeae8a10b8e722d346f",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_a2304",
                            table="billing_banksettings",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Basis",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("plan", models.SlugField(db_index=False)),
                ("month", models.DateField()),
                ("tax_percent", models.DecimalField(decimal_places=2, max_digits=5)),
                ("issuer", models.JSONField()),
                ("clauses", models.JSONField()),
                ("working", models.TextField()),
                (
                    "terms",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="contracts.termsfile",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="be82ad4a9a7202b03542fbd1c41849552e3db667",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_be9f3",
                            table="billing_basis",
                            when="BEFORE",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="no_truncate",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                            hash="6db1b4e10cab004377646cf5db60c4f999f1a6bb",
                            level="STATEMENT",
                            operation="TRUNCATE",
                            pgid="pgtrigger_no_truncate_4a5a1",
                            table="billing_basis",
                            when="BEFORE",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Batch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("91", "Direct debit"), ("21", "Refund")],
                        max_length=2,
                        verbose_name="kind",
                    ),
                ),
                ("date", models.DateField(verbose_name="transfer date")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("live", "Awaiting the result"),
                            ("done", "Finished"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="live",
                        max_length=9,
                        verbose_name="status",
                    ),
                ),
                ("count", models.PositiveIntegerField(default=0, verbose_name="records")),
                ("total", models.PositiveBigIntegerField(default=0, verbose_name="amount")),
                ("failed", models.PositiveIntegerField(null=True, verbose_name="failures")),
                ("content", models.BinaryField()),
                ("result_digest", models.CharField(blank=True, max_length=64)),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="recorded at",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="by",
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="contracts.retailer",
                        verbose_name="retailer",
                    ),
                ),
            ],
            options={
                "verbose_name": "bank file",
                "verbose_name_plural": "bank files",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(
                            ("kind", "91"), models.Q(("status", "cancelled"), _negated=True)
                        ),
                        fields=("retailer", "date"),
                        name="one_debit_a_day",
                    )
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition='WHEN (OLD."count" IS DISTINCT FROM (NEW."count") OR OLD."created_at" IS DISTINCT FROM (NEW."created_at") OR OLD."created_by_id" IS DISTINCT FROM (NEW."created_by_id") OR OLD."date" IS DISTINCT FROM (NEW."date") OR OLD."failed" IS DISTINCT FROM (NEW."failed") OR OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."kind" IS DISTINCT FROM (NEW."kind") OR OLD."result_digest" IS DISTINCT FROM (NEW."result_digest") OR OLD."retailer_id" IS DISTINCT FROM (NEW."retailer_id") OR OLD."status" IS DISTINCT FROM (NEW."status") OR OLD."total" IS DISTINCT FROM (NEW."total"))',
                            func='INSERT INTO "billing_batchevent" ("count", "created_at", "created_by_id", "date", "failed", "id", "kind", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "result_digest", "retailer_id", "status", "total") VALUES (OLD."count", OLD."created_at", OLD."created_by_id", OLD."date", OLD."failed", OLD."id", OLD."kind", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."result_digest", OLD."retailer_id", OLD."status", OLD."total"); RETURN NULL;',
                            hash="0e58e5ba910ec12a8af6b31bff98fcb2488278ed",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_8d72c",
                            table="billing_batch",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_batchevent" ("count", "created_at", "created_by_id", "date", "failed", "id", "kind", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "result_digest", "retailer_id", "status", "total") VALUES (OLD."count", OLD."created_at", OLD."created_by_id", OLD."date", OLD."failed", OLD."id", OLD."kind", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."result_digest", OLD."retailer_id", OLD."status", OLD."total"); RETURN NULL;',
                            hash="720128da7f8c8d6ad304045106b4bafabbda21d4",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_22108",
                            table="billing_batch",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Method",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("debit", "Direct debit"), ("card", "Card")],
                        max_length=5,
                        verbose_name="payment method",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "Being set up"),
                            ("active", "In use"),
                            ("ended", "Ended"),
                        ],
                        max_length=7,
                        verbose_name="status",
                    ),
                ),
                ("since_date", models.DateField(verbose_name="since")),
                ("details", models.JSONField()),
                ("novelty", models.PositiveSmallIntegerField(default=1)),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="methods",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
            ],
            options={
                "verbose_name": "payment method",
                "verbose_name_plural": "payment methods",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("status", "ended"), _negated=True),
                        fields=("contract", "status"),
                        name="one_method",
                    )
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_methodevent" ("contract_id", "details", "id", "kind", "novelty", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "since_date", "status") VALUES (OLD."contract_id", OLD."details", OLD."id", OLD."kind", OLD."novelty", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."since_date", OLD."status"); RETURN NULL;',
                            hash="1e8818fd30c8dc21f2f7cc23237ad1183f76917d",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_c3072",
                            table="billing_method",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_methodevent" ("contract_id", "details", "id", "kind", "novelty", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "since_date", "status") VALUES (OLD."contract_id", OLD."details", OLD."id", OLD."kind", OLD."novelty", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."since_date", OLD."status"); RETURN NULL;',
                            hash="23dd6163b7908ad17455a5e4b60068814c4e39b7",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_e89f7",
                            table="billing_method",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Case",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "ground",
                    models.CharField(
                        choices=[
                            ("arrears", "Unpaid bills"),
                            ("other_contract", "Unpaid bills on another contract"),
                            ("obstruction", "Refusing or obstructing our work"),
                            ("misuse", "Improper use of gas"),
                            ("damage", "Damage to gas equipment"),
                            ("breach", "Another breach of the terms"),
                            ("unremedied", "The cause of a stop was not put right"),
                        ],
                        max_length=14,
                        verbose_name="ground",
                    ),
                ),
                (
                    "remedy",
                    models.CharField(
                        choices=[("stop", "Supply stop"), ("terminate", "Termination")],
                        max_length=9,
                        verbose_name="remedy",
                    ),
                ),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("notifying", "Giving notice"),
                            ("ordered", "Approved"),
                            ("stopped", "Supply stopped"),
                            ("resuming", "Resumption ordered"),
                            ("closed", "Ended"),
                        ],
                        default="notifying",
                        max_length=9,
                        verbose_name="status",
                    ),
                ),
                ("covers_to", models.DateField(null=True)),
                ("note", models.CharField(blank=True, max_length=200, verbose_name="reason")),
                ("opened_date", models.DateField(verbose_name="since")),
                ("action_date", models.DateField(null=True, verbose_name="earliest day")),
                ("approved_date", models.DateField(null=True, verbose_name="approved on")),
                ("stopped_date", models.DateField(null=True, verbose_name="supply stopped on")),
                ("resume_at", models.DateTimeField(null=True, verbose_name="resume from")),
                ("closed_date", models.DateField(null=True, verbose_name="cleared on")),
                (
                    "approved_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="approved by",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="cases",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "debtor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="contracts.contract",
                    ),
                ),
            ],
            options={
                "verbose_name": "overdue case",
                "verbose_name_plural": "overdue cases and stops",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("stage", "closed"), _negated=True),
                        fields=("contract", "ground"),
                        name="one_open_case",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("stage", "ordered"), _negated=True),
                            models.Q(
                                ("action_date__isnull", False),
                                ("approved_by__isnull", False),
                                ("approved_date__gte", models.F("action_date")),
                            ),
                            _connector="OR",
                        ),
                        name="ordered_by_a_person_in_time",
                    ),
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_caseevent" ("action_date", "approved_by_id", "approved_date", "closed_date", "contract_id", "covers_to", "debtor_id", "ground", "id", "note", "opened_date", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "remedy", "resume_at", "stage", "stopped_date") VALUES (OLD."action_date", OLD."approved_by_id", OLD."approved_date", OLD."closed_date", OLD."contract_id", OLD."covers_to", OLD."debtor_id", OLD."ground", OLD."id", OLD."note", OLD."opened_date", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."remedy", OLD."resume_at", OLD."stage", OLD."stopped_date"); RETURN NULL;',
                            hash="a70f0e84b4e8294c6e1b32da095b8b4de26b0f3e",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_76757",
                            table="billing_case",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_caseevent" ("action_date", "approved_by_id", "approved_date", "closed_date", "contract_id", "covers_to", "debtor_id", "ground", "id", "note", "opened_date", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "remedy", "resume_at", "stage", "stopped_date") VALUES (OLD."action_date", OLD."approved_by_id", OLD."approved_date", OLD."closed_date", OLD."contract_id", OLD."covers_to", OLD."debtor_id", OLD."ground", OLD."id", OLD."note", OLD."opened_date", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."remedy", OLD."resume_at", OLD."stage", OLD."stopped_date"); RETURN NULL;',
                            hash="717ebfba0ccf3d21c434041a7c197da57270ad69",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_4fe44",
                            table="billing_case",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "business_date",
                    models.DateField(
                        help_text="Every period that has ended by this day is billed.",
                        verbose_name="business date",
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("schedule", "Daily schedule"),
                            ("staff", "Started by staff"),
                            ("command", "Command line"),
                        ],
                        max_length=10,
                        verbose_name="started from",
                    ),
                ),
                (
                    "started_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="started at",
                    ),
                ),
                (
                    "queued_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
                (
                    "started_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="by",
                    ),
                ),
            ],
            options={
                "verbose_name": "bill run",
                "verbose_name_plural": "bill runs",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("source", "schedule")),
                        fields=("business_date",),
                        name="one_scheduled_run",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Correction",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reason", models.CharField(max_length=200, verbose_name="reason")),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="recorded at",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="by",
                    ),
                ),
            ],
            options={
                "verbose_name": "correction",
                "verbose_name_plural": "corrections",
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="e9f062ccefe690a6c29461e215fe67c1c47f0dd6",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_bc3e2",
                            table="billing_correction",
                            when="BEFORE",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="no_truncate",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                            hash="62a374b9acf517c02f13f7f90839197c560274b0",
                            level="STATEMENT",
                            operation="TRUNCATE",
                            pgid="pgtrigger_no_truncate_8e25d",
                            table="billing_correction",
                            when="BEFORE",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="DailyRun",
            fields=[
                ("business_date", models.DateField(primary_key=True, serialize=False)),
                (
                    "finished_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Deposit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", models.PositiveBigIntegerField(verbose_name="amount asked for")),
                (
                    "guarantor",
                    models.CharField(blank=True, max_length=200, verbose_name="guarantor"),
                ),
                ("asked_date", models.DateField(verbose_name="asked on")),
                ("closed_date", models.DateField(null=True, verbose_name="returned on")),
                ("reason", models.CharField(max_length=200, verbose_name="reason")),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deposits",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="by",
                    ),
                ),
            ],
            options={
                "verbose_name": "deposit",
                "verbose_name_plural": "deposits",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("closed_date", None)),
                        fields=("contract",),
                        name="one_open_deposit",
                    )
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_depositevent" ("amount", "asked_date", "closed_date", "contract_id", "created_by_id", "guarantor", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason") VALUES (OLD."amount", OLD."asked_date", OLD."closed_date", OLD."contract_id", OLD."created_by_id", OLD."guarantor", OLD."id", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."reason"); RETURN NULL;',
                            hash="3682764ffe72f2d4e2480a884c19d8c7570fa392",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_bb345",
                            table="billing_deposit",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_depositevent" ("amount", "asked_date", "closed_date", "contract_id", "created_by_id", "guarantor", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason") VALUES (OLD."amount", OLD."asked_date", OLD."closed_date", OLD."contract_id", OLD."created_by_id", OLD."guarantor", OLD."id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."reason"); RETURN NULL;',
                            hash="f2c0e027ef3e1568f6f8350d28e685dca395efd9",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_74928",
                            table="billing_deposit",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_depositevent" ("amount", "asked_date", "closed_date", "contract_id", "created_by_id", "guarantor", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason") VALUES (NEW."amount", NEW."asked_date", NEW."closed_date", NEW."contract_id", NEW."created_by_id", NEW."guarantor", NEW."id", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."reason"); RETURN NULL;',
                            hash="4b3bc606b58b3a9b4ea70d3ab98753d5ece5aa86",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_a1921",
                            table="billing_deposit",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="FuelPrice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first_month", models.DateField(verbose_name="first of the three months")),
                ("fuel", models.SlugField(db_index=False, verbose_name="fuel")),
                (
                    "yen_per_tonne",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=9,
                        validators=[
                            django.core.validators.MinValueValidator(1000),
                            django.core.validators.MaxValueValidator(1000000),
                        ],
                        verbose_name="yen a tonne",
                    ),
                ),
            ],
            options={
                "verbose_name": "fuel price",
                "verbose_name_plural": "fuel prices",
                "ordering": ["-first_month", "fuel"],
                "constraints": [
                    models.UniqueConstraint(fields=("first_month", "fuel"), name="one_fuel_price"),
                    models.CheckConstraint(
                        condition=models.Q(("first_month__day", 1)), name="fuel_price_month"
                    ),
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_fuelpriceevent" ("first_month", "fuel", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "yen_per_tonne") VALUES (OLD."first_month", OLD."fuel", OLD."id", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."yen_per_tonne"); RETURN NULL;',
                            hash="6db4ce7ad3453ad73bb4c126fd643d5e6d66233b",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_83208",
                            table="billing_fuelprice",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_fuelpriceevent" ("first_month", "fuel", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "yen_per_tonne") VALUES (OLD."first_month", OLD."fuel", OLD."id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."yen_per_tonne"); RETURN NULL;',
                            hash="bac5f3662042dbfe521cb02b488a79b451134979",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_e8013",
                            table="billing_fuelprice",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_fuelpriceevent" ("first_month", "fuel", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "yen_per_tonne") VALUES (NEW."first_month", NEW."fuel", NEW."id", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."yen_per_tonne"); RETURN NULL;',
                            hash="e1cb8fb3cbca848a39b17f44eeeb67240311f529",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_abd39",
                            table="billing_fuelprice",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="HeatValue",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("plan", models.SlugField(blank=True, db_index=False, verbose_name="plan")),
                ("month", models.DateField(verbose_name="month")),
                (
                    "mean",
                    models.DecimalField(
                        decimal_places=5,
                        max_digits=8,
                        validators=[
                            django.core.validators.MinValueValidator(10),
                            django.core.validators.MaxValueValidator(150),
                        ],
                        verbose_name="mean heat, MJ",
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="contracts.retailer",
                        verbose_name="retailer",
                    ),
                ),
            ],
            options={
                "verbose_name": "heat value",
                "verbose_name_plural": "heat values",
                "ordering": ["-month", "retailer"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("retailer", "plan", "month"), name="one_heat_value"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("month__day", 1)), name="heat_value_month"
                    ),
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_heatvalueevent" ("id", "mean", "month", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plan", "retailer_id") VALUES (OLD."id", OLD."mean", OLD."month", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."plan", OLD."retailer_id"); RETURN NULL;',
                            hash="9a705c140a2be68cd23a83c79e889b235f4820fd",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_81cb0",
                            table="billing_heatvalue",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_heatvalueevent" ("id", "mean", "month", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plan", "retailer_id") VALUES (OLD."id", OLD."mean", OLD."month", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."plan", OLD."retailer_id"); RETURN NULL;',
                            hash="0378bc451ca99b6014157f63563c958121d65d92",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_15e79",
                            table="billing_heatvalue",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_heatvalueevent" ("id", "mean", "month", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plan", "retailer_id") VALUES (NEW."id", NEW."mean", NEW."month", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."plan", NEW."retailer_id"); RETURN NULL;',
                            hash="72c01c9b1d46d06ea14baa4805b13fe915abbe0c",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_20410",
                            table="billing_heatvalue",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Reading",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField(verbose_name="reading day")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("regular", "Regular reading"),
                            ("absent", "Absent"),
                            ("removed", "Meter removed"),
                            ("installed", "Meter installed"),
                            ("added", "Meter added, billed as one"),
                            ("move_out", "Move-out"),
                            ("switch_out", "Switch away"),
                            ("stop", "Supply stopped"),
                            ("resume", "Supply resumed"),
                        ],
                        max_length=12,
                        verbose_name="kind",
                    ),
                ),
                ("value", models.PositiveIntegerField(blank=True, null=True, verbose_name="index")),
                (
                    "estimate",
                    models.PositiveIntegerField(
                        blank=True, null=True, verbose_name="usage during a known absence"
                    ),
                ),
                (
                    "retailer_delay",
                    models.BooleanField(db_default=False, verbose_name="late by our own doing"),
                ),
                (
                    "disaster",
                    models.BooleanField(db_default=False, verbose_name="prevented by a disaster"),
                ),
                (
                    "confirmed",
                    models.BooleanField(db_default=False, verbose_name="confirmed by staff"),
                ),
                ("void", models.BooleanField(db_default=False, verbose_name="voided")),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="recorded at",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="readings",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="contracts.meter",
                        verbose_name="meter",
                    ),
                ),
            ],
            options={
                "verbose_name": "reading",
                "verbose_name_plural": "readings",
                "constraints": [
                    models.UniqueConstraint(
                        models.F("contract"),
                        models.F("date"),
                        models.F("kind"),
                        models.F("meter"),
                        models.Case(models.When(then="id", void=True)),
                        name="one_reading",
                        nulls_distinct=False,
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("kind", "removed"),
                            models.Q(("kind", "absent"), ("value", None)),
                            models.Q(
                                models.Q(("kind", "absent"), _negated=True),
                                ("value__isnull", False),
                            ),
                            _connector="OR",
                        ),
                        name="reading_value",
                    ),
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_readingevent" ("confirmed", "contract_id", "created_at", "date", "disaster", "estimate", "id", "kind", "meter_id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "retailer_delay", "value", "void") VALUES (OLD."confirmed", OLD."contract_id", OLD."created_at", OLD."date", OLD."disaster", OLD."estimate", OLD."id", OLD."kind", OLD."meter_id", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."retailer_delay", OLD."value", OLD."void"); RETURN NULL;',
                            hash="03a31a87955f6492b1426ed42d3b081c5a815d64",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_41d74",
                            table="billing_reading",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_readingevent" ("confirmed", "contract_id", "created_at", "date", "disaster", "estimate", "id", "kind", "meter_id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "retailer_delay", "value", "void") VALUES (OLD."confirmed", OLD."contract_id", OLD."created_at", OLD."date", OLD."disaster", OLD."estimate", OLD."id", OLD."kind", OLD."meter_id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."retailer_delay", OLD."value", OLD."void"); RETURN NULL;',
                            hash="240f7aa255973f4f07ac0c2dfefd1d3afbeffac2",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_0eecb",
                            table="billing_reading",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Interruption",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("description", models.CharField(max_length=200, verbose_name="what happened")),
                ("stopped_date", models.DateField(verbose_name="supply stopped on")),
                (
                    "restored_date",
                    models.DateField(blank=True, null=True, verbose_name="supply came back on"),
                ),
                (
                    "district_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), default=list, editable=False, size=None
                    ),
                ),
                (
                    "postcodes",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=7),
                        default=list,
                        editable=False,
                        size=None,
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="contracts.retailer",
                        verbose_name="retailer",
                    ),
                ),
            ],
            options={
                "verbose_name": "supply interruption",
                "verbose_name_plural": "supply interruptions",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("restored_date", None),
                            ("restored_date__gte", models.F("stopped_date")),
                            _connector="OR",
                        ),
                        name="interruption_dates",
                        violation_error_message="The last day is before the first.",
                    )
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_interruptionevent" ("description", "district_ids", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "postcodes", "restored_date", "retailer_id", "stopped_date") VALUES (OLD."description", OLD."district_ids", OLD."id", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."postcodes", OLD."restored_date", OLD."retailer_id", OLD."stopped_date"); RETURN NULL;',
                            hash="9194445e9599f350a41373c634bd3f4656d684b4",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_47554",
                            table="billing_interruption",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_interruptionevent" ("description", "district_ids", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "postcodes", "restored_date", "retailer_id", "stopped_date") VALUES (OLD."description", OLD."district_ids", OLD."id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."postcodes", OLD."restored_date", OLD."retailer_id", OLD."stopped_date"); RETURN NULL;',
                            hash="dc1674696387ffba9ecb3de5f8dc12d2f9edcc48",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_b540e",
                            table="billing_interruption",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_interruptionevent" ("description", "district_ids", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "postcodes", "restored_date", "retailer_id", "stopped_date") VALUES (NEW."description", NEW."district_ids", NEW."id", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."postcodes", NEW."restored_date", NEW."retailer_id", NEW."stopped_date"); RETURN NULL;',
                            hash="49c1437dbd755366db0121702ae0ced108a3f8ac",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_0b227",
                            table="billing_interruption",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="MeterError",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("percent", models.DecimalField(decimal_places=2, max_digits=4)),
                ("since_date", models.DateField()),
                ("agreed_date", models.DateField()),
                (
                    "meter",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="error",
                        to="contracts.meter",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_metererrorevent" ("agreed_date", "id", "meter_id", "percent", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "since_date") VALUES (OLD."agreed_date", OLD."id", OLD."meter_id", OLD."percent", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."since_date"); RETURN NULL;',
                            hash="734e37b7b4d35d013aac272e3bbfcf715c1cb1bc",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_17804",
                            table="billing_metererror",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_metererrorevent" ("agreed_date", "id", "meter_id", "percent", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "since_date") VALUES (OLD."agreed_date", OLD."id", OLD."meter_id", OLD."percent", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."since_date"); RETURN NULL;',
                            hash="ca439e81eb0bf47fb2dc89b0de05ac83a76df887",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_ba653",
                            table="billing_metererror",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_metererrorevent" ("agreed_date", "id", "meter_id", "percent", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "since_date") VALUES (NEW."agreed_date", NEW."id", NEW."meter_id", NEW."percent", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."since_date"); RETURN NULL;',
                            hash="0e648c097fe456198f6af239e1066e0c237efd97",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_244c4",
                            table="billing_metererror",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Pause",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("later_date", "A later date was agreed"),
                            ("instalments", "Instalments were agreed"),
                            ("vulnerable", "A vulnerable household"),
                            ("disaster", "Deferred after a disaster"),
                            ("agency", "With a collection agency"),
                        ],
                        max_length=11,
                        verbose_name="kind",
                    ),
                ),
                ("start_date", models.DateField(verbose_name="since")),
                ("until_date", models.DateField(null=True, verbose_name="until")),
                ("schedule", models.JSONField(default=list)),
                ("ended_date", models.DateField(null=True, verbose_name="cleared on")),
                ("reason", models.CharField(max_length=200, verbose_name="reason")),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="recorded at",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="pauses",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="by",
                    ),
                ),
            ],
            options={
                "verbose_name": "pause",
                "verbose_name_plural": "pauses and instalments",
                "indexes": [
                    models.Index(
                        condition=models.Q(("ended_date", None)),
                        fields=["until_date"],
                        name="pause_open",
                    )
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_pauseevent" ("contract_id", "created_at", "created_by_id", "ended_date", "id", "kind", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason", "schedule", "start_date", "until_date") VALUES (OLD."contract_id", OLD."created_at", OLD."created_by_id", OLD."ended_date", OLD."id", OLD."kind", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."reason", OLD."schedule", OLD."start_date", OLD."until_date"); RETURN NULL;',
                            hash="1aaba91da3fd2b9d55f1a181b3ca8009091926de",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_32c85",
                            table="billing_pause",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_pauseevent" ("contract_id", "created_at", "created_by_id", "ended_date", "id", "kind", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason", "schedule", "start_date", "until_date") VALUES (OLD."contract_id", OLD."created_at", OLD."created_by_id", OLD."ended_date", OLD."id", OLD."kind", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."reason", OLD."schedule", OLD."start_date", OLD."until_date"); RETURN NULL;',
                            hash="7b46e0cc1586c499520408773e7cee45a71b9e6f",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_1089d",
                            table="billing_pause",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Payment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("transfer", "Bank transfer or counter"),
                            ("debit", "Direct debit"),
                            ("store", "Convenience store"),
                            ("card", "Card"),
                            ("deposit", "From the deposit"),
                            ("write_off", "Written off"),
                        ],
                        max_length=10,
                        verbose_name="paid by",
                    ),
                ),
                ("reference", models.TextField(verbose_name="reference")),
                ("date", models.DateField(verbose_name="paid on")),
                ("counted_date", models.DateField()),
                ("amount", models.PositiveBigIntegerField(verbose_name="amount")),
                ("supply_point", models.TextField(blank=True, verbose_name="supply point number")),
                ("payer", models.TextField(blank=True, verbose_name="payer")),
                ("excused", models.BooleanField(default=False, verbose_name="any delay was ours")),
                ("reversed_date", models.DateField(null=True, verbose_name="reversed on")),
                (
                    "contract",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payments",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="contracts.retailer",
                        verbose_name="retailer",
                    ),
                ),
            ],
            options={
                "verbose_name": "payment",
                "verbose_name_plural": "payments",
                "indexes": [
                    models.Index(fields=["contract", "counted_date"], name="payment_order")
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("reference", "source"), name="one_payment"),
                    models.CheckConstraint(
                        condition=models.Q(("amount__gt", 0)), name="payment_amount"
                    ),
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_paymentevent" ("amount", "contract_id", "counted_date", "date", "excused", "id", "payer", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reference", "retailer_id", "reversed_date", "source", "supply_point") VALUES (OLD."amount", OLD."contract_id", OLD."counted_date", OLD."date", OLD."excused", OLD."id", OLD."payer", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."reference", OLD."retailer_id", OLD."reversed_date", OLD."source", OLD."supply_point"); RETURN NULL;',
                            hash="761a3a3904f78a2658a5db4d9985a895dc1b0cb6",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_5f754",
                            table="billing_payment",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_paymentevent" ("amount", "contract_id", "counted_date", "date", "excused", "id", "payer", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reference", "retailer_id", "reversed_date", "source", "supply_point") VALUES (OLD."amount", OLD."contract_id", OLD."counted_date", OLD."date", OLD."excused", OLD."id", OLD."payer", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."reference", OLD."retailer_id", OLD."reversed_date", OLD."source", OLD."supply_point"); RETURN NULL;',
                            hash="5cb18d72fef258a34bc7ca91a37e9cefca02f42d",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_a41dd",
                            table="billing_payment",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Round",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("month", models.DateField(verbose_name="month")),
                ("date", models.DateField(verbose_name="reading day")),
                ("first_date", models.DateField()),
                ("last_date", models.DateField()),
                ("skip_starts_from", models.DateField()),
                ("skip_ends_until", models.DateField()),
                (
                    "district",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rounds",
                        to="contracts.district",
                        verbose_name="reading district",
                    ),
                ),
            ],
            options={
                "verbose_name": "reading round",
                "verbose_name_plural": "reading rounds",
                "permissions": [("read_meters", "Can work a round on the phone page")],
                "constraints": [
                    models.UniqueConstraint(fields=("district", "month"), name="one_round")
                ],
            },
        ),
        migrations.CreateModel(
            name="SelfReading",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField(verbose_name="read on")),
                ("values", models.JSONField(verbose_name="index")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("accepted", "Accepted"),
                            ("declined", "Declined"),
                        ],
                        default="waiting",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=200, verbose_name="reason")),
                ("decided_at", models.DateTimeField(null=True, verbose_name="decided at")),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="recorded at",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="self_readings",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="by",
                    ),
                ),
            ],
            options={
                "verbose_name": "customer's own reading",
                "verbose_name_plural": "customers' own readings",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("status", "waiting")),
                        fields=("contract",),
                        name="one_waiting_self_reading",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="StoreSettings",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "issuer_code",
                    models.CharField(
                        help_text="The six digits that the collecting agent gave you.",
                        max_length=6,
                        validators=[django.core.validators.RegexValidator("^[0-9]{6}\\Z")],
                        verbose_name="issuer code",
                    ),
                ),
                (
                    "client_code",
                    models.CharField(
                        default="00000",
                        help_text="The five digits that the agent puts first in the barcode's free field.",
                        max_length=5,
                        validators=[django.core.validators.RegexValidator("^[0-9]{5}\\Z")],
                        verbose_name="client code",
                    ),
                ),
                (
                    "valid_days",
                    models.PositiveSmallIntegerField(
                        default=60, verbose_name="days that tills accept it after the due date"
                    ),
                ),
                (
                    "stamp_with_tax",
                    models.BooleanField(
                        default=False,
                        help_text="Only if the agent asks for it.",
                        verbose_name="test the stamp limit on the amount with tax",
                    ),
                ),
                (
                    "retailer",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stores",
                        to="contracts.retailer",
                        verbose_name="retailer",
                    ),
                ),
            ],
            options={
                "verbose_name": "convenience-store settings",
                "verbose_name_plural": "convenience-store settings",
                "constraints": [
                    models.UniqueConstraint(
                        fields=("issuer_code", "client_code"), name="one_store_client"
                    )
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_storesettingsevent" ("client_code", "id", "issuer_code", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "retailer_id", "stamp_with_tax", "valid_days") VALUES (OLD."client_code", OLD."id", OLD."issuer_code", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."retailer_id", OLD."stamp_with_tax", OLD."valid_days"); RETURN NULL;',
                            hash="5e7b14c46df5c6e1b26c4b83476132b2f1749f51",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_49983",
                            table="billing_storesettings",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_storesettingsevent" ("client_code", "id", "issuer_code", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "retailer_id", "stamp_with_tax", "valid_days") VALUES (OLD."client_code", OLD."id", OLD."issuer_code", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."retailer_id", OLD."stamp_with_tax", OLD."valid_days"); RETURN NULL;',
                            hash="bb02ea5f6004d82c989a57ece38c817679ce5559",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_896f1",
                            table="billing_storesettings",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_storesettingsevent" ("client_code", "id", "issuer_code", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "retailer_id", "stamp_with_tax", "valid_days") VALUES (NEW."client_code", NEW."id", NEW."issuer_code", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."retailer_id", NEW."stamp_with_tax", NEW."valid_days"); RETURN NULL;',
                            hash="7b8085e2f38e07c8c50d0429ef28f8cf36bbcde1",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_7b7c6",
                            table="billing_storesettings",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Subsidy",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("month", models.DateField(verbose_name="month in which the period ends")),
                (
                    "yen_per_m3",
                    models.DecimalField(
                        decimal_places=2,
                        help_text="This replaces any subsidy that the terms print for the month.",
                        max_digits=5,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="yen per m³",
                    ),
                ),
                (
                    "below_annual_m3",
                    models.PositiveBigIntegerField(
                        blank=True,
                        default=10000000,
                        null=True,
                        verbose_name="only below this annual volume, m³",
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="contracts.retailer",
                        verbose_name="retailer",
                    ),
                ),
            ],
            options={
                "verbose_name": "subsidy",
                "verbose_name_plural": "subsidies",
                "ordering": ["-month", "retailer"],
                "constraints": [
                    models.UniqueConstraint(fields=("retailer", "month"), name="one_subsidy"),
                    models.CheckConstraint(
                        condition=models.Q(("month__day", 1)), name="subsidy_month"
                    ),
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_subsidyevent" ("below_annual_m3", "id", "month", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "retailer_id", "yen_per_m3") VALUES (OLD."below_annual_m3", OLD."id", OLD."month", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."retailer_id", OLD."yen_per_m3"); RETURN NULL;',
                            hash="518e22e07beb965009a3ee5c3a12b5afdd5e7d63",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_04510",
                            table="billing_subsidy",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_subsidyevent" ("below_annual_m3", "id", "month", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "retailer_id", "yen_per_m3") VALUES (OLD."below_annual_m3", OLD."id", OLD."month", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."retailer_id", OLD."yen_per_m3"); RETURN NULL;',
                            hash="62ba229e0dcb8b0ddb7e02b5389d0ee0af2e88bb",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_c7114",
                            table="billing_subsidy",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_subsidyevent" ("below_annual_m3", "id", "month", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "retailer_id", "yen_per_m3") VALUES (NEW."below_annual_m3", NEW."id", NEW."month", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."retailer_id", NEW."yen_per_m3"); RETURN NULL;',
                            hash="907e6a22daec13f92601c449a6663572bff46ecf",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_44c19",
                            table="billing_subsidy",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="AgreedUsageEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("end_date", models.DateField()),
                ("usage", models.PositiveIntegerField()),
                ("agreed_date", models.DateField(null=True)),
                (
                    "contract",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.contract",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.agreedusage",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="097abe8f8bea843c674c92092a31ce5401274ff1",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_2c679",
                            table="billing_agreedusageevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="BankSettingsEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                (
                    "sender_code",
                    models.CharField(
                        help_text="The ten digits that the bank gave you.",
                        max_length=10,
                        validators=[django.core.validators.RegexValidator("^[0-9]{10}\\Z")],
                        verbose_name="sender's code",
                    ),
                ),
                ("account", models.JSONField(editable=False)),
                (
                    "line_ends",
                    models.BooleanField(default=True, verbose_name="end each record with CR+LF"),
                ),
                (
                    "end_mark",
                    models.BooleanField(default=False, verbose_name="end the file with 0x1A"),
                ),
                (
                    "failures_only",
                    models.BooleanField(
                        default=False, verbose_name="the bank returns only the failures"
                    ),
                ),
                (
                    "postal_middle_digits",
                    models.BooleanField(
                        default=True,
                        help_text="Confirm this with the collecting bank.",
                        verbose_name="write ゆうちょ's branch as the middle of its 記号",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.banksettings",
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.retailer",
                        verbose_name="retailer",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="0272efeed9a94ff1e0a363298befacace371e705",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_1ecaa",
                            table="billing_banksettingsevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Bill",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sequence", models.PositiveSmallIntegerField()),
                ("gas", models.BooleanField()),
                ("start_date", models.DateField(verbose_name="period start")),
                ("end_date", models.DateField(verbose_name="period end")),
                ("closes", models.CharField(max_length=12)),
                ("usage", models.PositiveBigIntegerField(verbose_name="usage")),
                ("indexes", models.TextField()),
                ("charge", models.PositiveBigIntegerField(verbose_name="gas charge")),
                ("charge_tax", models.PositiveBigIntegerField()),
                ("extras", models.TextField()),
                ("untaxed", models.PositiveBigIntegerField()),
                ("tax", models.PositiveBigIntegerField(verbose_name="tax included")),
                ("total", models.PositiveBigIntegerField(verbose_name="amount billed")),
                ("issue_date", models.DateField(verbose_name="issued on")),
                ("obligation_date", models.DateField(verbose_name="payment obligation arises")),
                (
                    "early_date",
                    models.DateField(null=True, verbose_name="last day at the early price"),
                ),
                ("due_date", models.DateField(verbose_name="due date")),
                ("customer_number", models.TextField(verbose_name="customer number")),
                ("customer_name", models.TextField(verbose_name="name")),
                ("postcode", models.TextField(verbose_name="postcode")),
                ("address", models.TextField(verbose_name="address")),
                ("working", models.TextField()),
                (
                    "created_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
                (
                    "basis",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.basis",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="bills",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "replaces",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replacements",
                        to="billing.bill",
                    ),
                ),
            ],
            options={
                "verbose_name": "bill",
                "verbose_name_plural": "bills",
                "indexes": [models.Index(fields=["contract", "end_date"], name="bill_period")],
                "constraints": [
                    models.UniqueConstraint(fields=("contract", "sequence"), name="bill_number"),
                    models.UniqueConstraint(
                        condition=models.Q(("replaces__isnull", False)),
                        fields=("replaces",),
                        name="replaced_once",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("end_date__gte", models.F("start_date")),
                            ("sequence__gte", 1),
                            ("tax__lte", models.F("total")),
                        ),
                        name="bill_is_sane",
                    ),
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="a9de11d84102dac7aff41d00a7c3deeb7d044b62",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_baf03",
                            table="billing_bill",
                            when="BEFORE",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="no_truncate",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                            hash="68a5d1aea876509747df9bac8970cfc4343ca3ca",
                            level="STATEMENT",
                            operation="TRUNCATE",
                            pgid="pgtrigger_no_truncate_48ccc",
                            table="billing_bill",
                            when="BEFORE",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="one_standing_bill",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="\nIF EXISTS (\n    SELECT FROM added WHERE added.sequence > 1 AND (\n        SELECT b.sequence FROM billing_bill b\n        WHERE b.contract_id = added.contract_id AND b.sequence < added.sequence\n        ORDER BY b.sequence DESC LIMIT 1\n    ) IS DISTINCT FROM added.sequence - 1\n) THEN\n    RAISE EXCEPTION 'bills are numbered without gaps' USING ERRCODE = 'check_violation';\nEND IF;\nIF EXISTS (\n    SELECT FROM added WHERE added.gas AND (\n        SELECT b.id FROM billing_bill b\n        WHERE b.contract_id = added.contract_id AND b.end_date >= added.start_date\n          AND b.start_date <= added.end_date AND b.id <> added.id AND b.gas\n          AND (SELECT r.bill_id FROM billing_reversal r WHERE r.bill_id = b.id) IS NULL\n        ORDER BY b.end_date LIMIT 1\n    ) IS NOT NULL\n) THEN\n    RAISE EXCEPTION 'a day has at most one standing bill' USING ERRCODE = 'exclusion_violation';\nEND IF;\nRETURN NULL;\n",
                            hash="8f8bb0cea67038fc08ec18fe19d0c5db0835468c",
                            level="STATEMENT",
                            operation="INSERT",
                            pgid="pgtrigger_one_standing_bill_c9e7a",
                            referencing="REFERENCING NEW TABLE AS added ",
                            table="billing_bill",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="BatchEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                (
                    "kind",
                    models.CharField(
                        choices=[("91", "Direct debit"), ("21", "Refund")],
                        max_length=2,
                        verbose_name="kind",
                    ),
                ),
                ("date", models.DateField(verbose_name="transfer date")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("live", "Awaiting the result"),
                            ("done", "Finished"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="live",
                        max_length=9,
                        verbose_name="status",
                    ),
                ),
                ("count", models.PositiveIntegerField(default=0, verbose_name="records")),
                ("total", models.PositiveBigIntegerField(default=0, verbose_name="amount")),
                ("failed", models.PositiveIntegerField(null=True, verbose_name="failures")),
                ("result_digest", models.CharField(blank=True, max_length=64)),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="recorded at",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="by",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.batch",
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.retailer",
                        verbose_name="retailer",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="33ff3d774b6e7f539cdb5518543f5b95d7cc8b48",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_eb93c",
                            table="billing_batchevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Refund",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField(verbose_name="date")),
                ("amount", models.PositiveBigIntegerField(verbose_name="amount")),
                (
                    "way",
                    models.CharField(
                        choices=[("bank", "Bank transfer"), ("card", "Card"), ("cash", "Cash")],
                        max_length=4,
                        verbose_name="refunded by",
                    ),
                ),
                ("details", models.JSONField(default=dict)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("ordered", "To be paid"),
                            ("paid", "Paid"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="ordered",
                        max_length=9,
                        verbose_name="status",
                    ),
                ),
                ("reason", models.CharField(max_length=200, verbose_name="reason")),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="recorded at",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="refunds",
                        to="billing.batch",
                        verbose_name="bank file",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="refunds",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="by",
                    ),
                ),
            ],
            options={
                "verbose_name": "refund",
                "verbose_name_plural": "refunds",
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_refundevent" ("amount", "batch_id", "contract_id", "created_at", "created_by_id", "date", "details", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason", "status", "way") VALUES (OLD."amount", OLD."batch_id", OLD."contract_id", OLD."created_at", OLD."created_by_id", OLD."date", OLD."details", OLD."id", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."reason", OLD."status", OLD."way"); RETURN NULL;',
                            hash="051f6eee869497686cbe5d0c971b460a83609157",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_94aaa",
                            table="billing_refund",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_refundevent" ("amount", "batch_id", "contract_id", "created_at", "created_by_id", "date", "details", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason", "status", "way") VALUES (OLD."amount", OLD."batch_id", OLD."contract_id", OLD."created_at", OLD."created_by_id", OLD."date", OLD."details", OLD."id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."reason", OLD."status", OLD."way"); RETURN NULL;',
                            hash="8317ccb953c60ded47953a535242019462321c27",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_e8bf4",
                            table="billing_refund",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_refundevent" ("amount", "batch_id", "contract_id", "created_at", "created_by_id", "date", "details", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason", "status", "way") VALUES (NEW."amount", NEW."batch_id", NEW."contract_id", NEW."created_at", NEW."created_by_id", NEW."date", NEW."details", NEW."id", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."reason", NEW."status", NEW."way"); RETURN NULL;',
                            hash="8667576ed13dc9f52eb06d6c57e3166101c2a98c",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_5eb55",
                            table="billing_refund",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="CardCharge",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.UUIDField(default=uuid.uuid4, editable=False)),
                (
                    "bill_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), size=None
                    ),
                ),
                ("date", models.DateField(verbose_name="date")),
                ("amount", models.PositiveBigIntegerField(verbose_name="amount")),
                ("customer_present", models.BooleanField()),
                ("excused", models.BooleanField()),
                (
                    "intent_id",
                    models.TextField(blank=True, db_index=True, verbose_name="reference"),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("unknown", "Awaiting the result"),
                            ("needs_customer", "Awaiting the customer's confirmation"),
                            ("succeeded", "Paid"),
                            ("failed", "Failed"),
                        ],
                        default="unknown",
                        max_length=14,
                        verbose_name="status",
                    ),
                ),
                ("failure", models.TextField(blank=True, verbose_name="reason")),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="card_charges",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "method",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.method",
                    ),
                ),
            ],
            options={
                "verbose_name": "card charge",
                "verbose_name_plural": "card charges",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("status__in", ["unknown", "needs_customer"])),
                        fields=("contract",),
                        name="one_open_card_charge",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="MethodEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                (
                    "kind",
                    models.CharField(
                        choices=[("debit", "Direct debit"), ("card", "Card")],
                        max_length=5,
                        verbose_name="payment method",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "Being set up"),
                            ("active", "In use"),
                            ("ended", "Ended"),
                        ],
                        max_length=7,
                        verbose_name="status",
                    ),
                ),
                ("since_date", models.DateField(verbose_name="since")),
                ("details", models.JSONField()),
                ("novelty", models.PositiveSmallIntegerField(default=1)),
                (
                    "contract",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.method",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="c18d4aab4d1e420fe7af357d298206acddddfa61",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_edfce",
                            table="billing_methodevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="CaseEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                (
                    "ground",
                    models.CharField(
                        choices=[
                            ("arrears", "Unpaid bills"),
                            ("other_contract", "Unpaid bills on another contract"),
                            ("obstruction", "Refusing or obstructing our work"),
                            ("misuse", "Improper use of gas"),
                            ("damage", "Damage to gas equipment"),
                            ("breach", "Another breach of the terms"),
                            ("unremedied", "The cause of a stop was not put right"),
                        ],
                        max_length=14,
                        verbose_name="ground",
                    ),
                ),
                (
                    "remedy",
                    models.CharField(
                        choices=[("stop", "Supply stop"), ("terminate", "Termination")],
                        max_length=9,
                        verbose_name="remedy",
                    ),
                ),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("notifying", "Giving notice"),
                            ("ordered", "Approved"),
                            ("stopped", "Supply stopped"),
                            ("resuming", "Resumption ordered"),
                            ("closed", "Ended"),
                        ],
                        default="notifying",
                        max_length=9,
                        verbose_name="status",
                    ),
                ),
                ("covers_to", models.DateField(null=True)),
                ("note", models.CharField(blank=True, max_length=200, verbose_name="reason")),
                ("opened_date", models.DateField(verbose_name="since")),
                ("action_date", models.DateField(null=True, verbose_name="earliest day")),
                ("approved_date", models.DateField(null=True, verbose_name="approved on")),
                ("stopped_date", models.DateField(null=True, verbose_name="supply stopped on")),
                ("resume_at", models.DateTimeField(null=True, verbose_name="resume from")),
                ("closed_date", models.DateField(null=True, verbose_name="cleared on")),
                (
                    "approved_by",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="approved by",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "debtor",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.contract",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.case",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="4baeb8e092b2b1db25c5c7527b260a2349c05c1a",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_bd78f",
                            table="billing_caseevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("reminder", "Payment reminder"),
                            ("stop_notice_1", "First notice of a supply stop"),
                            ("stop_notice_2", "Second notice of a supply stop"),
                            ("termination_notice_1", "First notice of termination"),
                            ("termination_notice_2", "Second notice of termination"),
                            ("debit_failed", "The direct debit failed"),
                            ("card_failed", "The card payment failed"),
                            ("deposit_request", "Request for a deposit"),
                            ("deposit_applied", "Your deposit has been applied"),
                            ("deposit_returned", "Return of your deposit"),
                        ],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("date", models.DateField(verbose_name="date")),
                ("amount", models.PositiveBigIntegerField(default=0, verbose_name="amount")),
                ("detail", models.TextField(blank=True)),
                ("action_date", models.DateField(null=True, verbose_name="earliest day")),
                ("printed_at", models.DateTimeField(null=True, verbose_name="printed at")),
                ("sent_date", models.DateField(null=True, verbose_name="sent on")),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                (
                    "case",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notices",
                        to="billing.case",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notices",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "message",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="core.message",
                    ),
                ),
            ],
            options={
                "verbose_name": "notice",
                "verbose_name_plural": "notices",
                "indexes": [
                    models.Index(
                        condition=models.Q(("sent_date", None), ("withdrawn", False)),
                        fields=["id"],
                        name="notice_unsent",
                    )
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_noticeevent" ("action_date", "amount", "case_id", "contract_id", "date", "detail", "id", "kind", "message_id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "printed_at", "sent_date", "withdrawn") VALUES (OLD."action_date", OLD."amount", OLD."case_id", OLD."contract_id", OLD."date", OLD."detail", OLD."id", OLD."kind", OLD."message_id", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."printed_at", OLD."sent_date", OLD."withdrawn"); RETURN NULL;',
                            hash="93a4f0d40080d0885412773ec412ff509e6f79d9",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_49380",
                            table="billing_notice",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_noticeevent" ("action_date", "amount", "case_id", "contract_id", "date", "detail", "id", "kind", "message_id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "printed_at", "sent_date", "withdrawn") VALUES (OLD."action_date", OLD."amount", OLD."case_id", OLD."contract_id", OLD."date", OLD."detail", OLD."id", OLD."kind", OLD."message_id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."printed_at", OLD."sent_date", OLD."withdrawn"); RETURN NULL;',
                            hash="e576cc49d3afc18167dec8f860b5690ba597b25e",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_4550b",
                            table="billing_notice",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Chunk",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("block", models.PositiveIntegerField()),
                ("finished_at", models.DateTimeField(null=True)),
                ("billed", models.PositiveIntegerField(default=0)),
                ("reversed", models.PositiveIntegerField(default=0)),
                ("held", models.PositiveIntegerField(default=0)),
                ("yen", models.BigIntegerField(default=0)),
                (
                    "run",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="chunks",
                        to="billing.run",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("finished_at", None)),
                        fields=["run"],
                        name="chunk_waiting",
                    )
                ],
                "constraints": [models.UniqueConstraint(fields=("run", "block"), name="one_chunk")],
            },
        ),
        migrations.CreateModel(
            name="Recheck",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first_date", models.DateField()),
                ("last_date", models.DateField()),
                ("always", models.BooleanField(db_default=False)),
                ("done", models.BooleanField(db_default=False)),
                (
                    "contract",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="contracts.contract",
                    ),
                ),
                (
                    "correction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rechecks",
                        to="billing.correction",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("done", False)),
                        fields=["contract"],
                        name="recheck_waiting",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="DepositEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("amount", models.PositiveBigIntegerField(verbose_name="amount asked for")),
                (
                    "guarantor",
                    models.CharField(blank=True, max_length=200, verbose_name="guarantor"),
                ),
                ("asked_date", models.DateField(verbose_name="asked on")),
                ("closed_date", models.DateField(null=True, verbose_name="returned on")),
                ("reason", models.CharField(max_length=200, verbose_name="reason")),
                (
                    "contract",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="by",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.deposit",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="4f25f681f05b87d60a9899b6bcd335f7ac94e9e7",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_8d09d",
                            table="billing_depositevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Movement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("received", "Received"),
                            ("interest", "Interest"),
                            ("applied", "Applied to bills"),
                            ("returned", "Returned"),
                        ],
                        max_length=8,
                    ),
                ),
                ("date", models.DateField()),
                ("amount", models.BigIntegerField()),
                (
                    "deposit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="movements",
                        to="billing.deposit",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="c3b75f65edb3c17011e5c9d82c6984dfb2f31cfe",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_58961",
                            table="billing_movement",
                            when="BEFORE",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="no_truncate",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                            hash="9afdcc0a5bbeb4e26814ec3a17240a9fc8a0c7d9",
                            level="STATEMENT",
                            operation="TRUNCATE",
                            pgid="pgtrigger_no_truncate_b8c21",
                            table="billing_movement",
                            when="BEFORE",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="FuelPriceEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("first_month", models.DateField(verbose_name="first of the three months")),
                ("fuel", models.SlugField(db_index=False, verbose_name="fuel")),
                (
                    "yen_per_tonne",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=9,
                        validators=[
                            django.core.validators.MinValueValidator(1000),
                            django.core.validators.MaxValueValidator(1000000),
                        ],
                        verbose_name="yen a tonne",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.fuelprice",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="b648690324abc07915c89eac57b8375419d0cdce",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_8b271",
                            table="billing_fuelpriceevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="HeatValueEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("plan", models.SlugField(blank=True, db_index=False, verbose_name="plan")),
                ("month", models.DateField(verbose_name="month")),
                (
                    "mean",
                    models.DecimalField(
                        decimal_places=5,
                        max_digits=8,
                        validators=[
                            django.core.validators.MinValueValidator(10),
                            django.core.validators.MaxValueValidator(150),
                        ],
                        verbose_name="mean heat, MJ",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.heatvalue",
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.retailer",
                        verbose_name="retailer",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="51184d75ed4223761fd3320c946069593e599e9e",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_597c7",
                            table="billing_heatvalueevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Hold",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            ("missing_reading", "No reading"),
                            ("falling_index", "Index fell"),
                            ("high_usage", "Usage too high"),
                            ("no_estimate", "Nothing to estimate from"),
                            ("usage_unknown", "Usage unknown"),
                            ("readings_conflict", "Readings do not fit together"),
                            ("missing_price", "Fuel price missing"),
                            ("no_edition", "No terms for the period"),
                            ("not_priced", "Plan or discount cannot be priced"),
                            ("error", "System error"),
                        ],
                        max_length=20,
                        verbose_name="reason",
                    ),
                ),
                ("template", models.TextField()),
                ("evidence", models.JSONField()),
                ("date", models.DateField(null=True, verbose_name="reading day")),
                ("opened_date", models.DateField(verbose_name="held since")),
                ("closed_date", models.DateField(null=True, verbose_name="cleared on")),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="holds",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "reading",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.reading",
                    ),
                ),
            ],
            options={
                "verbose_name": "held contract",
                "verbose_name_plural": "held contracts",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("closed_date", None)),
                        fields=("contract",),
                        name="one_open_hold",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ReadingEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("date", models.DateField(verbose_name="reading day")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("regular", "Regular reading"),
                            ("absent", "Absent"),
                            ("removed", "Meter removed"),
                            ("installed", "Meter installed"),
                            ("added", "Meter added, billed as one"),
                            ("move_out", "Move-out"),
                            ("switch_out", "Switch away"),
                            ("stop", "Supply stopped"),
                            ("resume", "Supply resumed"),
                        ],
                        max_length=12,
                        verbose_name="kind",
                    ),
                ),
                ("value", models.PositiveIntegerField(blank=True, null=True, verbose_name="index")),
                (
                    "estimate",
                    models.PositiveIntegerField(
                        blank=True, null=True, verbose_name="usage during a known absence"
                    ),
                ),
                (
                    "retailer_delay",
                    models.BooleanField(db_default=False, verbose_name="late by our own doing"),
                ),
                (
                    "disaster",
                    models.BooleanField(db_default=False, verbose_name="prevented by a disaster"),
                ),
                (
                    "confirmed",
                    models.BooleanField(db_default=False, verbose_name="confirmed by staff"),
                ),
                ("void", models.BooleanField(db_default=False, verbose_name="voided")),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="recorded at",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.meter",
                        verbose_name="meter",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.reading",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="b04e266a40b3c6009dc3fe4d3e4344bc4a9d4829",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_7ca05",
                            table="billing_readingevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="InterruptionEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("description", models.CharField(max_length=200, verbose_name="what happened")),
                ("stopped_date", models.DateField(verbose_name="supply stopped on")),
                (
                    "restored_date",
                    models.DateField(blank=True, null=True, verbose_name="supply came back on"),
                ),
                (
                    "district_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), default=list, editable=False, size=None
                    ),
                ),
                (
                    "postcodes",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=7),
                        default=list,
                        editable=False,
                        size=None,
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.interruption",
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.retailer",
                        verbose_name="retailer",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="cc1962a1b6e3f8bd024ed8b9446d962209a5d44f",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_85d38",
                            table="billing_interruptionevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="MeterErrorEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("percent", models.DecimalField(decimal_places=2, max_digits=4)),
                ("since_date", models.DateField()),
                ("agreed_date", models.DateField()),
                (
                    "meter",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.meter",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.metererror",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="bb88b21a7e4e6d25d3a78cab252cc8cee641f7eb",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_397fa",
                            table="billing_metererrorevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="PauseEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("later_date", "A later date was agreed"),
                            ("instalments", "Instalments were agreed"),
                            ("vulnerable", "A vulnerable household"),
                            ("disaster", "Deferred after a disaster"),
                            ("agency", "With a collection agency"),
                        ],
                        max_length=11,
                        verbose_name="kind",
                    ),
                ),
                ("start_date", models.DateField(verbose_name="since")),
                ("until_date", models.DateField(null=True, verbose_name="until")),
                ("schedule", models.JSONField(default=list)),
                ("ended_date", models.DateField(null=True, verbose_name="cleared on")),
                ("reason", models.CharField(max_length=200, verbose_name="reason")),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="recorded at",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="by",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.pause",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="8bf39a15100d2f87488937f215d3c12e62e667b9",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_57ca6",
                            table="billing_pauseevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="PaymentEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("transfer", "Bank transfer or counter"),
                            ("debit", "Direct debit"),
                            ("store", "Convenience store"),
                            ("card", "Card"),
                            ("deposit", "From the deposit"),
                            ("write_off", "Written off"),
                        ],
                        max_length=10,
                        verbose_name="paid by",
                    ),
                ),
                ("reference", models.TextField(verbose_name="reference")),
                ("date", models.DateField(verbose_name="paid on")),
                ("counted_date", models.DateField()),
                ("amount", models.PositiveBigIntegerField(verbose_name="amount")),
                ("supply_point", models.TextField(blank=True, verbose_name="supply point number")),
                ("payer", models.TextField(blank=True, verbose_name="payer")),
                ("excused", models.BooleanField(default=False, verbose_name="any delay was ours")),
                ("reversed_date", models.DateField(null=True, verbose_name="reversed on")),
                (
                    "contract",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.payment",
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.retailer",
                        verbose_name="retailer",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="8ea5cd0ca7c46f8af4d9531e66e7a4f9cffd4304",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_3be5a",
                            table="billing_paymentevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="TillPayment",
            fields=[
                ("key", models.TextField(primary_key=True, serialize=False)),
                ("provisional", models.BooleanField(default=False)),
                ("final", models.BooleanField(default=False)),
                ("cancelled", models.BooleanField(default=False)),
                (
                    "payment",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.payment",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="StoreSettingsEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                (
                    "issuer_code",
                    models.CharField(
                        help_text="The six digits that the collecting agent gave you.",
                        max_length=6,
                        validators=[django.core.validators.RegexValidator("^[0-9]{6}\\Z")],
                        verbose_name="issuer code",
                    ),
                ),
                (
                    "client_code",
                    models.CharField(
                        default="00000",
                        help_text="The five digits that the agent puts first in the barcode's free field.",
                        max_length=5,
                        validators=[django.core.validators.RegexValidator("^[0-9]{5}\\Z")],
                        verbose_name="client code",
                    ),
                ),
                (
                    "valid_days",
                    models.PositiveSmallIntegerField(
                        default=60, verbose_name="days that tills accept it after the due date"
                    ),
                ),
                (
                    "stamp_with_tax",
                    models.BooleanField(
                        default=False,
                        help_text="Only if the agent asks for it.",
                        verbose_name="test the stamp limit on the amount with tax",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.storesettings",
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.retailer",
                        verbose_name="retailer",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="2ba41a8adeb16b74df373d369253e505e47cb536",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_d95ae",
                            table="billing_storesettingsevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="SubsidyEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("month", models.DateField(verbose_name="month in which the period ends")),
                (
                    "yen_per_m3",
                    models.DecimalField(
                        decimal_places=2,
                        help_text="This replaces any subsidy that the terms print for the month.",
                        max_digits=5,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="yen per m³",
                    ),
                ),
                (
                    "below_annual_m3",
                    models.PositiveBigIntegerField(
                        blank=True,
                        default=10000000,
                        null=True,
                        verbose_name="only below this annual volume, m³",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.subsidy",
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.retailer",
                        verbose_name="retailer",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="62366e8d46937e28436c1600d70a7e140d686534",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_4d5ae",
                            table="billing_subsidyevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Addition",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("interest", "Late interest"),
                            ("surcharge", "Late surcharge"),
                            ("slip_fee", "Fee for a new payment slip"),
                            ("agency_fee", "Collection agency's fee"),
                        ],
                        max_length=12,
                    ),
                ),
                ("date", models.DateField()),
                ("period_end", models.DateField(null=True)),
                ("amount", models.PositiveBigIntegerField()),
                ("reduced", models.PositiveBigIntegerField(default=0)),
                ("clause", models.TextField()),
                ("working", models.TextField()),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="additions",
                        to="contracts.contract",
                    ),
                ),
                (
                    "bill",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.bill",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("reduced__lte", models.F("amount"))),
                        name="addition_reduced",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="DebitItem",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", models.PositiveBigIntegerField()),
                ("excused", models.BooleanField()),
                ("result", models.CharField(max_length=1, null=True)),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="items",
                        to="billing.batch",
                    ),
                ),
                (
                    "bill",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.bill",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="contracts.contract",
                    ),
                ),
                (
                    "method",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.method",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("result", None)),
                        fields=("contract", "bill"),
                        name="one_live_debit",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Entry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField(verbose_name="date")),
                (
                    "event",
                    models.CharField(
                        choices=[
                            ("bill", "Bill issued"),
                            ("reversal", "Bill reversed"),
                            ("reduction", "Late amount corrected"),
                            ("payment", "Payment"),
                            ("payment_reversal", "Payment reversed"),
                            ("refund", "Refund"),
                            ("deposit", "Deposit"),
                        ],
                        max_length=20,
                        verbose_name="event",
                    ),
                ),
                (
                    "debit",
                    models.CharField(
                        choices=[
                            ("receivable", "Accounts receivable"),
                            ("sales", "Gas sales"),
                            ("tax", "Consumption tax received"),
                            ("interest", "Late interest received"),
                            ("cash", "Cash and bank"),
                            ("suspense", "Suspense"),
                            ("refunds", "Refunds payable"),
                            ("bad_debts", "Bad debts"),
                            ("deposits", "Deposits held"),
                            ("deposit_interest", "Interest on deposits"),
                        ],
                        max_length=20,
                        verbose_name="debit",
                    ),
                ),
                (
                    "credit",
                    models.CharField(
                        choices=[
                            ("receivable", "Accounts receivable"),
                            ("sales", "Gas sales"),
                            ("tax", "Consumption tax received"),
                            ("interest", "Late interest received"),
                            ("cash", "Cash and bank"),
                            ("suspense", "Suspense"),
                            ("refunds", "Refunds payable"),
                            ("bad_debts", "Bad debts"),
                            ("deposits", "Deposits held"),
                            ("deposit_interest", "Interest on deposits"),
                        ],
                        max_length=20,
                        verbose_name="credit",
                    ),
                ),
                ("amount", models.BigIntegerField(verbose_name="amount")),
                (
                    "bill",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.bill",
                        verbose_name="bill",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="contracts.retailer",
                        verbose_name="retailer",
                    ),
                ),
            ],
            options={
                "verbose_name": "ledger entry",
                "verbose_name_plural": "ledger",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("amount__gt", 0),
                            models.Q(("debit", models.F("credit")), _negated=True),
                        ),
                        name="entry_has_two_sides",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("contract__isnull", False), ("retailer__isnull", False)),
                            ("debit", "suspense"),
                            ("credit", "suspense"),
                            _connector="OR",
                        ),
                        name="entry_has_an_owner",
                    ),
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="6a3f3c31300250952e25802e86b601f577dc9ce2",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_9a5fe",
                            table="billing_entry",
                            when="BEFORE",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="no_truncate",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                            hash="d04c3ea767b59e7dd0ccb86b8bca884e2780c1bd",
                            level="STATEMENT",
                            operation="TRUNCATE",
                            pgid="pgtrigger_no_truncate_82828",
                            table="billing_entry",
                            when="BEFORE",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="OpenItem",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", models.BigIntegerField(verbose_name="unpaid")),
                ("obligation_date", models.DateField(null=True)),
                ("due_date", models.DateField(db_index=True, null=True, verbose_name="due date")),
                ("free_date", models.DateField(null=True)),
                ("ground_date", models.DateField(null=True)),
                (
                    "bill",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="billing.bill",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="open_items",
                        to="contracts.contract",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Reissue",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveSmallIntegerField()),
                ("date", models.DateField()),
                (
                    "bill",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reissues",
                        to="billing.bill",
                    ),
                ),
                (
                    "fee_bill",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.bill",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("bill", "number"), name="one_reissue")
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "billing_reissueevent" ("bill_id", "date", "fee_bill_id", "id", "number", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."bill_id", OLD."date", OLD."fee_bill_id", OLD."id", OLD."number", _pgh_attach_context(), NOW(), \'update\', OLD."id"); RETURN NULL;',
                            hash="167fb45f2866d445bf2b0ecf946126098c17dcac",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_7c1c0",
                            table="billing_reissue",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_reissueevent" ("bill_id", "date", "fee_bill_id", "id", "number", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."bill_id", OLD."date", OLD."fee_bill_id", OLD."id", OLD."number", _pgh_attach_context(), NOW(), \'delete\', OLD."id"); RETURN NULL;',
                            hash="b1ff84b8c86dd51f3bde3bbe51f468fe6e2b4f36",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_94b34",
                            table="billing_reissue",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "billing_reissueevent" ("bill_id", "date", "fee_bill_id", "id", "number", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."bill_id", NEW."date", NEW."fee_bill_id", NEW."id", NEW."number", _pgh_attach_context(), NOW(), \'insert\', NEW."id"); RETURN NULL;',
                            hash="b828d5774fa313cceef3d96469181b2c7538c1f1",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_459fe",
                            table="billing_reissue",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Reversal",
            fields=[
                (
                    "bill",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="reversal",
                        serialize=False,
                        to="billing.bill",
                    ),
                ),
                ("date", models.DateField()),
                (
                    "correction",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reversals",
                        to="billing.correction",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="00ad53a89bf1f659a1189e08414464b621a5eb45",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_ae3bf",
                            table="billing_reversal",
                            when="BEFORE",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="no_truncate",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                            hash="cbb9f73129d18fc7de69839dcdbb867e3a6ca13d",
                            level="STATEMENT",
                            operation="TRUNCATE",
                            pgid="pgtrigger_no_truncate_6088e",
                            table="billing_reversal",
                            when="BEFORE",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="RefundEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("date", models.DateField(verbose_name="date")),
                ("amount", models.PositiveBigIntegerField(verbose_name="amount")),
                (
                    "way",
                    models.CharField(
                        choices=[("bank", "Bank transfer"), ("card", "Card"), ("cash", "Cash")],
                        max_length=4,
                        verbose_name="refunded by",
                    ),
                ),
                ("details", models.JSONField(default=dict)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("ordered", "To be paid"),
                            ("paid", "Paid"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="ordered",
                        max_length=9,
                        verbose_name="status",
                    ),
                ),
                ("reason", models.CharField(max_length=200, verbose_name="reason")),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="recorded at",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="billing.batch",
                        verbose_name="bank file",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="by",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.refund",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="2b253908b7bac500fb0b8ae561ab31ebf0afb189",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_7049e",
                            table="billing_refundevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="NoticeEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("reminder", "Payment reminder"),
                            ("stop_notice_1", "First notice of a supply stop"),
                            ("stop_notice_2", "Second notice of a supply stop"),
                            ("termination_notice_1", "First notice of termination"),
                            ("termination_notice_2", "Second notice of termination"),
                            ("debit_failed", "The direct debit failed"),
                            ("card_failed", "The card payment failed"),
                            ("deposit_request", "Request for a deposit"),
                            ("deposit_applied", "Your deposit has been applied"),
                            ("deposit_returned", "Return of your deposit"),
                        ],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("date", models.DateField(verbose_name="date")),
                ("amount", models.PositiveBigIntegerField(default=0, verbose_name="amount")),
                ("detail", models.TextField(blank=True)),
                ("action_date", models.DateField(null=True, verbose_name="earliest day")),
                ("printed_at", models.DateTimeField(null=True, verbose_name="printed at")),
                ("sent_date", models.DateField(null=True, verbose_name="sent on")),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                (
                    "case",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="billing.case",
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.contract",
                        verbose_name="contract",
                    ),
                ),
                (
                    "message",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="core.message",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.notice",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="57eeded9599024941c07aab175236dbe937a3c8b",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_aa224",
                            table="billing_noticeevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ReissueEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("number", models.PositiveSmallIntegerField()),
                ("date", models.DateField()),
                (
                    "bill",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="billing.bill",
                    ),
                ),
                (
                    "fee_bill",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="billing.bill",
                    ),
                ),
                (
                    "pgh_context",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="pghistory.context",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="billing.reissue",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="e45782d47989f1acf819f3a9c47596e2a92f6930",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_b529b",
                            table="billing_reissueevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
    ]
