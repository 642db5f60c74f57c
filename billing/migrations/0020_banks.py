import django.contrib.postgres.fields
import django.core.validators
import django.db.models.deletion
import django.db.models.fields.json
import django.db.models.functions.datetime
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import billing.books.money.bank_files
import contracts.models.holders


class Migration(migrations.Migration):
    dependencies = [
        ("billing", "0019_cards"),
        ("contracts", "0006_telling"),
        ("pghistory", "0007_auto_20250421_0444"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Branch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "bank",
                    models.CharField(
                        max_length=4,
                        validators=[django.core.validators.RegexValidator("^[0-9]{4}\\Z")],
                        verbose_name="bank code",
                    ),
                ),
                (
                    "bank_name",
                    models.CharField(
                        blank=True,
                        help_text="Only for a bank that is new too.",
                        max_length=30,
                        verbose_name="bank's name",
                    ),
                ),
                (
                    "bank_kana",
                    models.CharField(
                        blank=True,
                        max_length=30,
                        validators=[billing.books.money.bank_files.validate_kana],
                        verbose_name="bank's name in kana",
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        max_length=3,
                        validators=[django.core.validators.RegexValidator("^[0-9]{3}\\Z")],
                        verbose_name="branch code",
                    ),
                ),
                ("name", models.CharField(max_length=30, verbose_name="branch's name")),
                (
                    "kana",
                    models.CharField(
                        max_length=30,
                        validators=[billing.books.money.bank_files.validate_kana],
                        verbose_name="branch's name in kana",
                    ),
                ),
            ],
            options={
                "verbose_name": "added banks and branches",
                "verbose_name_plural": "added banks and branches",
            },
        ),
        migrations.CreateModel(
            name="BranchEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                (
                    "bank",
                    models.CharField(
                        max_length=4,
                        validators=[django.core.validators.RegexValidator("^[0-9]{4}\\Z")],
                        verbose_name="bank code",
                    ),
                ),
                (
                    "bank_name",
                    models.CharField(
                        blank=True,
                        help_text="Only for a bank that is new too.",
                        max_length=30,
                        verbose_name="bank's name",
                    ),
                ),
                (
                    "bank_kana",
                    models.CharField(
                        blank=True,
                        max_length=30,
                        validators=[billing.books.money.bank_files.validate_kana],
                        verbose_name="bank's name in kana",
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        max_length=3,
                        validators=[django.core.validators.RegexValidator("^[0-9]{3}\\Z")],
                        verbose_name="branch code",
                    ),
                ),
                ("name", models.CharField(max_length=30, verbose_name="branch's name")),
                (
                    "kana",
                    models.CharField(
                        max_length=30,
                        validators=[billing.books.money.bank_files.validate_kana],
                        verbose_name="branch's name in kana",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="PayerName",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField(verbose_name="payer")),
                ("key", models.TextField(db_index=True)),
                ("forgotten_date", models.DateField(null=True, verbose_name="forgotten on")),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="recorded at",
                    ),
                ),
            ],
            options={
                "verbose_name": "remembered payer",
                "verbose_name_plural": "remembered payers",
            },
        ),
        migrations.CreateModel(
            name="PayerNameEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("name", models.TextField(verbose_name="payer")),
                ("key", models.TextField()),
                ("forgotten_date", models.DateField(null=True, verbose_name="forgotten on")),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="recorded at",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="StatementLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "account",
                    models.CharField(blank=True, max_length=20, verbose_name="our account"),
                ),
                ("date", models.DateField(db_index=True, verbose_name="date")),
                ("value_date", models.DateField(verbose_name="paid on")),
                ("movement", models.CharField(max_length=4)),
                ("amount", models.PositiveBigIntegerField(verbose_name="amount")),
                ("payer", models.TextField(blank=True, verbose_name="payer")),
                ("memo", models.TextField(blank=True, verbose_name="the bank's words")),
                (
                    "message",
                    models.TextField(blank=True, verbose_name="the payer's code or message"),
                ),
                ("references", models.JSONField(default=dict)),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("by_number", "Matched by its number"),
                            ("by_memory", "Matched by a remembered name"),
                            ("by_name", "Matched by name and amount"),
                            ("by_staff", "Matched by staff"),
                            ("suspense", "Put in suspense"),
                            ("entered", "Already entered as a payment"),
                            ("ours", "Our own money or a settlement"),
                            ("other", "Not a payment for gas"),
                            ("withdrawal", "Money out"),
                            ("cancelled", "Cancelled by the bank"),
                            ("cancellation", "The bank's cancellation"),
                        ],
                        max_length=12,
                        verbose_name="outcome",
                    ),
                ),
                ("needs_check", models.BooleanField(default=False, verbose_name="to be checked")),
                ("doubt", models.CharField(blank=True, max_length=7)),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="recorded at",
                    ),
                ),
            ],
            options={
                "verbose_name": "statement line",
                "verbose_name_plural": "bank statements",
            },
        ),
        migrations.CreateModel(
            name="StatementLineEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                (
                    "account",
                    models.CharField(blank=True, max_length=20, verbose_name="our account"),
                ),
                ("date", models.DateField(verbose_name="date")),
                ("value_date", models.DateField(verbose_name="paid on")),
                ("movement", models.CharField(max_length=4)),
                ("amount", models.PositiveBigIntegerField(verbose_name="amount")),
                ("references", models.JSONField(default=dict)),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("by_number", "Matched by its number"),
                            ("by_memory", "Matched by a remembered name"),
                            ("by_name", "Matched by name and amount"),
                            ("by_staff", "Matched by staff"),
                            ("suspense", "Put in suspense"),
                            ("entered", "Already entered as a payment"),
                            ("ours", "Our own money or a settlement"),
                            ("other", "Not a payment for gas"),
                            ("withdrawal", "Money out"),
                            ("cancelled", "Cancelled by the bank"),
                            ("cancellation", "The bank's cancellation"),
                        ],
                        max_length=12,
                        verbose_name="outcome",
                    ),
                ),
                ("needs_check", models.BooleanField(default=False, verbose_name="to be checked")),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="recorded at",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="banksettings",
            name="update_update",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="banksettings",
            name="delete_delete",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="banksettings",
            name="insert_insert",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="batch",
            name="update_update",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="batch",
            name="delete_delete",
        ),
        migrations.RemoveConstraint(
            model_name="batch",
            name="one_debit_a_day",
        ),
        migrations.AddField(
            model_name="banksettings",
            name="banks",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(max_length=4),
                blank=True,
                db_default=[],
                default=list,
                size=None,
            ),
        ),
        migrations.AddField(
            model_name="banksettings",
            name="is_closed",
            field=models.BooleanField(
                db_default=False, default=False, verbose_name="no longer used"
            ),
        ),
        migrations.AddField(
            model_name="banksettings",
            name="is_main",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="Customers are told to transfer to it, and refunds are paid from it.",
                verbose_name="main account",
            ),
        ),
        migrations.AddField(
            model_name="banksettingsevent",
            name="banks",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(max_length=4),
                blank=True,
                db_default=[],
                default=list,
                size=None,
            ),
        ),
        migrations.AddField(
            model_name="banksettingsevent",
            name="is_closed",
            field=models.BooleanField(
                db_default=False, default=False, verbose_name="no longer used"
            ),
        ),
        migrations.AddField(
            model_name="banksettingsevent",
            name="is_main",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="Customers are told to transfer to it, and refunds are paid from it.",
                verbose_name="main account",
            ),
        ),
        migrations.AddField(
            model_name="batch",
            name="bank",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="batches",
                to="billing.banksettings",
                verbose_name="Bank",
            ),
        ),
        migrations.AddField(
            model_name="batch",
            name="collected",
            field=models.PositiveBigIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="batch",
            name="needs_check",
            field=models.BooleanField(
                db_default=False, default=False, verbose_name="to be checked"
            ),
        ),
        migrations.AddField(
            model_name="batch",
            name="oddity",
            field=models.CharField(
                blank=True,
                choices=[
                    ("cancelled", "Run though cancelled"),
                    ("twice", "Run twice"),
                    ("early", "Answered before its day"),
                    ("amended", "Result replaced"),
                    ("lost", "Lost in a restore"),
                ],
                db_default="",
                default="",
                max_length=9,
                verbose_name="what was odd",
            ),
        ),
        migrations.AddField(
            model_name="batchevent",
            name="bank",
            field=models.ForeignKey(
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="billing.banksettings",
                verbose_name="Bank",
            ),
        ),
        migrations.AddField(
            model_name="batchevent",
            name="collected",
            field=models.PositiveBigIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="batchevent",
            name="needs_check",
            field=models.BooleanField(
                db_default=False, default=False, verbose_name="to be checked"
            ),
        ),
        migrations.AddField(
            model_name="batchevent",
            name="oddity",
            field=models.CharField(
                blank=True,
                choices=[
                    ("cancelled", "Run though cancelled"),
                    ("twice", "Run twice"),
                    ("early", "Answered before its day"),
                    ("amended", "Result replaced"),
                    ("lost", "Lost in a restore"),
                ],
                db_default="",
                default="",
                max_length=9,
                verbose_name="what was odd",
            ),
        ),
        migrations.AddField(
            model_name="tillpayment",
            name="corrections",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.PositiveIntegerField(), db_default=[], default=list, size=None
            ),
        ),
        migrations.AlterField(
            model_name="banksettings",
            name="retailer",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="banks",
                to="contracts.retailer",
                verbose_name="retailer",
            ),
        ),
        migrations.AlterField(
            model_name="banksettings",
            name="sender_code",
            field=models.CharField(
                help_text="The ten digits that the bank gave you.",
                max_length=10,
                validators=[django.core.validators.RegexValidator("^[0-9]{10}\\Z")],
                verbose_name="sender's code",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="banksettings",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "billing_banksettingsevent" ("account", "banks", "end_mark", "failures_only", "id", "is_closed", "is_main", "line_ends", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "postal_middle_digits", "retailer_id", "sender_code") VALUES (OLD."account", OLD."banks", OLD."end_mark", OLD."failures_only", OLD."id", OLD."is_closed", OLD."is_main", OLD."line_ends", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."postal_middle_digits", OLD."retailer_id", OLD."sender_code"); RETURN NULL;',
                    hash="e7184141cc1fce6f1cd05b6b651c4969eec1de7b",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_56f20",
                    table="billing_banksettings",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="banksettings",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "billing_banksettingsevent" ("account", "banks", "end_mark", "failures_only", "id", "is_closed", "is_main", "line_ends", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "postal_middle_digits", "retailer_id", "sender_code") VALUES (OLD."account", OLD."banks", OLD."end_mark", OLD."failures_only", OLD."id", OLD."is_closed", OLD."is_main", OLD."line_ends", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."postal_middle_digits", OLD."retailer_id", OLD."sender_code"); RETURN NULL;',
                    hash="4093a99d0086039308aa5a1181df522260f39f37",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_0f7e3",
                    table="billing_banksettings",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="banksettings",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "billing_banksettingsevent" ("account", "banks", "end_mark", "failures_only", "id", "is_closed", "is_main", "line_ends", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "postal_middle_digits", "retailer_id", "sender_code") VALUES (NEW."account", NEW."banks", NEW."end_mark", NEW."failures_only", NEW."id", NEW."is_closed", NEW."is_main", NEW."line_ends", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."postal_middle_digits", NEW."retailer_id", NEW."sender_code"); RETURN NULL;',
                    hash="68aae4dac9682df0f1559fc0009ce2d3fce4f5f2",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_a2304",
                    table="billing_banksettings",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="batch",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."bank_id" IS DISTINCT FROM (NEW."bank_id") OR OLD."collected" IS DISTINCT FROM (NEW."collected") OR OLD."count" IS DISTINCT FROM (NEW."count") OR OLD."created_at" IS DISTINCT FROM (NEW."created_at") OR OLD."created_by_id" IS DISTINCT FROM (NEW."created_by_id") OR OLD."date" IS DISTINCT FROM (NEW."date") OR OLD."failed" IS DISTINCT FROM (NEW."failed") OR OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."kind" IS DISTINCT FROM (NEW."kind") OR OLD."needs_check" IS DISTINCT FROM (NEW."needs_check") OR OLD."oddity" IS DISTINCT FROM (NEW."oddity") OR OLD."result_digest" IS DISTINCT FROM (NEW."result_digest") OR OLD."retailer_id" IS DISTINCT FROM (NEW."retailer_id") OR OLD."status" IS DISTINCT FROM (NEW."status") OR OLD."total" IS DISTINCT FROM (NEW."total") OR OLD."written_date" IS DISTINCT FROM (NEW."written_date"))',
                    func='INSERT INTO "billing_batchevent" ("bank_id", "collected", "count", "created_at", "created_by_id", "date", "failed", "id", "kind", "needs_check", "oddity", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "result_digest", "retailer_id", "status", "total", "written_date") VALUES (OLD."bank_id", OLD."collected", OLD."count", OLD."created_at", OLD."created_by_id", OLD."date", OLD."failed", OLD."id", OLD."kind", OLD."needs_check", OLD."oddity", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."result_digest", OLD."retailer_id", OLD."status", OLD."total", OLD."written_date"); RETURN NULL;',
                    hash="ade0bc8695b6a88f4ee78a2635416cbdff5745c7",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_8d72c",
                    table="billing_batch",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="batch",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "billing_batchevent" ("bank_id", "collected", "count", "created_at", "created_by_id", "date", "failed", "id", "kind", "needs_check", "oddity", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "result_digest", "retailer_id", "status", "total", "written_date") VALUES (OLD."bank_id", OLD."collected", OLD."count", OLD."created_at", OLD."created_by_id", OLD."date", OLD."failed", OLD."id", OLD."kind", OLD."needs_check", OLD."oddity", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."result_digest", OLD."retailer_id", OLD."status", OLD."total", OLD."written_date"); RETURN NULL;',
                    hash="d83f9d3564a8f86800af2a52bda7d83faa3990f2",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_22108",
                    table="billing_batch",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="banksettings",
            constraint=models.UniqueConstraint(
                models.F("sender_code"),
                django.db.models.fields.json.KeyTextTransform("bank", "account"),
                name="one_sender",
            ),
        ),
        migrations.AddConstraint(
            model_name="batch",
            constraint=models.UniqueConstraint(
                condition=models.Q(("kind", "91"), ("status", "live")),
                fields=("bank", "date"),
                name="one_debit_a_day",
            ),
        ),
        migrations.AddConstraint(
            model_name="branch",
            constraint=models.UniqueConstraint(fields=("bank", "code"), name="one_branch"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="branch",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "billing_branchevent" ("bank", "bank_kana", "bank_name", "code", "id", "kana", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."bank", OLD."bank_kana", OLD."bank_name", OLD."code", OLD."id", OLD."kana", OLD."name", _pgh_attach_context(), NOW(), \'update\', OLD."id"); RETURN NULL;',
                    hash="b6064f3833b56f18f3256174a8a2ac43a57b6095",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_1e9de",
                    table="billing_branch",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="branch",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "billing_branchevent" ("bank", "bank_kana", "bank_name", "code", "id", "kana", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."bank", OLD."bank_kana", OLD."bank_name", OLD."code", OLD."id", OLD."kana", OLD."name", _pgh_attach_context(), NOW(), \'delete\', OLD."id"); RETURN NULL;',
                    hash="16e0f80393872c4acd229a3ab4a215f16ea1d888",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_4a25e",
                    table="billing_branch",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="branch",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "billing_branchevent" ("bank", "bank_kana", "bank_name", "code", "id", "kana", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."bank", NEW."bank_kana", NEW."bank_name", NEW."code", NEW."id", NEW."kana", NEW."name", _pgh_attach_context(), NOW(), \'insert\', NEW."id"); RETURN NULL;',
                    hash="6f2a2694d4dad631c42930d59922a51267b31639",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_bc8c8",
                    table="billing_branch",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddField(
            model_name="branchevent",
            name="pgh_context",
            field=models.ForeignKey(
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="pghistory.context",
            ),
        ),
        migrations.AddField(
            model_name="branchevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="billing.branch",
            ),
        ),
        migrations.AddField(
            model_name="payername",
            name="contract",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="contracts.contract",
                verbose_name="contract",
            ),
        ),
        migrations.AddField(
            model_name="payername",
            name="created_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="by",
            ),
        ),
        migrations.AddField(
            model_name="payername",
            name="holder",
            field=contracts.models.holders.HolderField(
                db_constraint=False,
                db_index=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="contracts.holder",
                verbose_name="holder",
            ),
        ),
        migrations.AddField(
            model_name="payernameevent",
            name="contract",
            field=models.ForeignKey(
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="contracts.contract",
                verbose_name="contract",
            ),
        ),
        migrations.AddField(
            model_name="payernameevent",
            name="created_by",
            field=models.ForeignKey(
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="by",
            ),
        ),
        migrations.AddField(
            model_name="payernameevent",
            name="pgh_context",
            field=models.ForeignKey(
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="pghistory.context",
            ),
        ),
        migrations.AddField(
            model_name="payernameevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="billing.payername",
            ),
        ),
        migrations.AddField(
            model_name="statementline",
            name="cancels",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="billing.statementline",
                verbose_name="cancels",
            ),
        ),
        migrations.AddField(
            model_name="statementline",
            name="payment",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="billing.payment",
                verbose_name="payment",
            ),
        ),
        migrations.AddField(
            model_name="statementline",
            name="retailer",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="contracts.retailer",
                verbose_name="retailer",
            ),
        ),
        migrations.AddField(
            model_name="statementlineevent",
            name="cancels",
            field=models.ForeignKey(
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="billing.statementline",
                verbose_name="cancels",
            ),
        ),
        migrations.AddField(
            model_name="statementlineevent",
            name="payment",
            field=models.ForeignKey(
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="billing.payment",
                verbose_name="payment",
            ),
        ),
        migrations.AddField(
            model_name="statementlineevent",
            name="pgh_context",
            field=models.ForeignKey(
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="pghistory.context",
            ),
        ),
        migrations.AddField(
            model_name="statementlineevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="billing.statementline",
            ),
        ),
        migrations.AddField(
            model_name="statementlineevent",
            name="retailer",
            field=models.ForeignKey(
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="contracts.retailer",
                verbose_name="retailer",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="branchevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="4880265d71a24be93558013aed5ca045b3c89c4a",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_a7dad",
                    table="billing_branchevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payername",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."contract_id" IS DISTINCT FROM (NEW."contract_id") OR OLD."created_at" IS DISTINCT FROM (NEW."created_at") OR OLD."created_by_id" IS DISTINCT FROM (NEW."created_by_id") OR OLD."forgotten_date" IS DISTINCT FROM (NEW."forgotten_date") OR OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."key" IS DISTINCT FROM (NEW."key") OR OLD."name" IS DISTINCT FROM (NEW."name"))',
                    func='INSERT INTO "billing_payernameevent" ("contract_id", "created_at", "created_by_id", "forgotten_date", "id", "key", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."contract_id", OLD."created_at", OLD."created_by_id", OLD."forgotten_date", OLD."id", OLD."key", OLD."name", _pgh_attach_context(), NOW(), \'update\', OLD."id"); RETURN NULL;',
                    hash="c36d5db9a04ea7d77d4d9f597237396177d43456",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_69534",
                    table="billing_payername",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payername",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "billing_payernameevent" ("contract_id", "created_at", "created_by_id", "forgotten_date", "id", "key", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (OLD."contract_id", OLD."created_at", OLD."created_by_id", OLD."forgotten_date", OLD."id", OLD."key", OLD."name", _pgh_attach_context(), NOW(), \'delete\', OLD."id"); RETURN NULL;',
                    hash="c44d74c35bcd6ba73eef0490e6b9af7a1984a694",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_d4f1a",
                    table="billing_payername",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payername",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "billing_payernameevent" ("contract_id", "created_at", "created_by_id", "forgotten_date", "id", "key", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id") VALUES (NEW."contract_id", NEW."created_at", NEW."created_by_id", NEW."forgotten_date", NEW."id", NEW."key", NEW."name", _pgh_attach_context(), NOW(), \'insert\', NEW."id"); RETURN NULL;',
                    hash="6c41f8066e9017d4c0357555ce925651081bda8b",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_cb91b",
                    table="billing_payername",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payernameevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="6b07e894dd3bdb0cbe4b2b82b5cc95a75538b1a7",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_42aa1",
                    table="billing_payernameevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="statementline",
            index=models.Index(
                condition=models.Q(("needs_check", True)), fields=["id"], name="line_to_check"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="statementline",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."account" IS DISTINCT FROM (NEW."account") OR OLD."amount" IS DISTINCT FROM (NEW."amount") OR OLD."cancels_id" IS DISTINCT FROM (NEW."cancels_id") OR OLD."created_at" IS DISTINCT FROM (NEW."created_at") OR OLD."date" IS DISTINCT FROM (NEW."date") OR OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."movement" IS DISTINCT FROM (NEW."movement") OR OLD."needs_check" IS DISTINCT FROM (NEW."needs_check") OR OLD."outcome" IS DISTINCT FROM (NEW."outcome") OR OLD."payment_id" IS DISTINCT FROM (NEW."payment_id") OR OLD."references" IS DISTINCT FROM (NEW."references") OR OLD."retailer_id" IS DISTINCT FROM (NEW."retailer_id") OR OLD."value_date" IS DISTINCT FROM (NEW."value_date"))',
                    func='INSERT INTO "billing_statementlineevent" ("account", "amount", "cancels_id", "created_at", "date", "id", "movement", "needs_check", "outcome", "payment_id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "references", "retailer_id", "value_date") VALUES (OLD."account", OLD."amount", OLD."cancels_id", OLD."created_at", OLD."date", OLD."id", OLD."movement", OLD."needs_check", OLD."outcome", OLD."payment_id", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."references", OLD."retailer_id", OLD."value_date"); RETURN NULL;',
                    hash="d8ca2ecf5cfac43006535470e962e20978dc8f57",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_eb812",
                    table="billing_statementline",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="statementline",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "billing_statementlineevent" ("account", "amount", "cancels_id", "created_at", "date", "id", "movement", "needs_check", "outcome", "payment_id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "references", "retailer_id", "value_date") VALUES (OLD."account", OLD."amount", OLD."cancels_id", OLD."created_at", OLD."date", OLD."id", OLD."movement", OLD."needs_check", OLD."outcome", OLD."payment_id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."references", OLD."retailer_id", OLD."value_date"); RETURN NULL;',
                    hash="bf2071438a1513887dff5870451b8f47b27c1624",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_8f6d1",
                    table="billing_statementline",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="statementlineevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="9de011ff495a2213c597a71c44680c8cc2ad4110",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_ac382",
                    table="billing_statementlineevent",
                    when="BEFORE",
                ),
            ),
        ),
    ]
