import django.db.models.deletion
import django.db.models.functions.datetime
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("billing", "0001_initial"),
        ("contracts", "0001_initial"),
        ("core", "0001_initial"),
        ("pghistory", "0007_auto_20250421_0444"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Announcement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("edition", models.SlugField(verbose_name="edition")),
                ("title", models.TextField(verbose_name="supply terms")),
                ("effective_date", models.DateField(verbose_name="in force from")),
                ("summary", models.TextField(verbose_name="what changes")),
                ("plans", models.JSONField()),
                ("withdrawn_date", models.DateField(null=True, verbose_name="withdrawn on")),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="recorded at",
                    ),
                ),
            ],
            options={
                "verbose_name": "change of terms",
                "verbose_name_plural": "changes of terms",
            },
        ),
        migrations.CreateModel(
            name="AnnouncementEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("edition", models.SlugField(db_index=False, verbose_name="edition")),
                ("title", models.TextField(verbose_name="supply terms")),
                ("effective_date", models.DateField(verbose_name="in force from")),
                ("summary", models.TextField(verbose_name="what changes")),
                ("plans", models.JSONField()),
                ("withdrawn_date", models.DateField(null=True, verbose_name="withdrawn on")),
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
            model_name="notice",
            name="update_update",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="notice",
            name="delete_delete",
        ),
        migrations.AlterField(
            model_name="notice",
            name="kind",
            field=models.CharField(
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
                    ("terms_change", "A change to your terms"),
                    ("terms_withdrawn", "A change to your terms is withdrawn"),
                ],
                max_length=20,
                verbose_name="kind",
            ),
        ),
        migrations.AlterField(
            model_name="noticeevent",
            name="kind",
            field=models.CharField(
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
                    ("terms_change", "A change to your terms"),
                    ("terms_withdrawn", "A change to your terms is withdrawn"),
                ],
                max_length=20,
                verbose_name="kind",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="notice",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "billing_noticeevent" ("action_date", "amount", "announcement_id", "case_id", "contract_id", "date", "detail", "id", "kind", "message_id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "printed_at", "sent_date", "withdrawn") VALUES (OLD."action_date", OLD."amount", OLD."announcement_id", OLD."case_id", OLD."contract_id", OLD."date", OLD."detail", OLD."id", OLD."kind", OLD."message_id", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."printed_at", OLD."sent_date", OLD."withdrawn"); RETURN NULL;',
                    hash="c128373b627e82f3ed597c8fbbd4d17b7bfc0f8f",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_49380",
                    table="billing_notice",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="notice",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "billing_noticeevent" ("action_date", "amount", "announcement_id", "case_id", "contract_id", "date", "detail", "id", "kind", "message_id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "printed_at", "sent_date", "withdrawn") VALUES (OLD."action_date", OLD."amount", OLD."announcement_id", OLD."case_id", OLD."contract_id", OLD."date", OLD."detail", OLD."id", OLD."kind", OLD."message_id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."printed_at", OLD."sent_date", OLD."withdrawn"); RETURN NULL;',
                    hash="a48358a426a57a72e56501bf54dd430e609c6390",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_4550b",
                    table="billing_notice",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddField(
            model_name="announcement",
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
            model_name="notice",
            name="announcement",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="notices",
                to="billing.announcement",
            ),
        ),
        migrations.AddField(
            model_name="noticeevent",
            name="announcement",
            field=models.ForeignKey(
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="billing.announcement",
            ),
        ),
        migrations.AddConstraint(
            model_name="notice",
            constraint=models.UniqueConstraint(
                condition=models.Q(("announcement__isnull", False)),
                fields=("announcement", "kind", "contract"),
                name="told_once",
            ),
        ),
        migrations.AddField(
            model_name="announcementevent",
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
            model_name="announcementevent",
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
            model_name="announcementevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="billing.announcement",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="announcement",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "billing_announcementevent" ("created_at", "created_by_id", "edition", "effective_date", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plans", "summary", "title", "withdrawn_date") VALUES (OLD."created_at", OLD."created_by_id", OLD."edition", OLD."effective_date", OLD."id", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."plans", OLD."summary", OLD."title", OLD."withdrawn_date"); RETURN NULL;',
                    hash="42d1aac6d8698a5aabc1948c25cfe8929ab45d80",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_1eea4",
                    table="billing_announcement",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="announcement",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "billing_announcementevent" ("created_at", "created_by_id", "edition", "effective_date", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plans", "summary", "title", "withdrawn_date") VALUES (OLD."created_at", OLD."created_by_id", OLD."edition", OLD."effective_date", OLD."id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."plans", OLD."summary", OLD."title", OLD."withdrawn_date"); RETURN NULL;',
                    hash="472c86e8b6ba4a0e83f84efac5f9a9f213858317",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_f6fe2",
                    table="billing_announcement",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="announcementevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="26ddcf966a253f024d42efa1761436e3f57bbbaa",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_b7c90",
                    table="billing_announcementevent",
                    when="BEFORE",
                ),
            ),
        ),
    ]
