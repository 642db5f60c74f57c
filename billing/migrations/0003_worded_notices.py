import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("billing", "0002_announcements"),
    ]

    operations = [
        pgtrigger.migrations.RemoveTrigger(
            model_name="notice",
            name="update_update",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="notice",
            name="delete_delete",
        ),
        migrations.AddField(
            model_name="notice",
            name="path",
            field=models.TextField(blank=True, db_default=""),
        ),
        migrations.AddField(
            model_name="notice",
            name="words",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="noticeevent",
            name="path",
            field=models.TextField(blank=True, db_default=""),
        ),
        migrations.AddField(
            model_name="noticeevent",
            name="words",
            field=models.JSONField(null=True),
        ),
        migrations.AlterField(
            model_name="addition",
            name="kind",
            field=models.CharField(
                choices=[
                    ("interest", "Late interest"),
                    ("surcharge", "Late surcharge"),
                    ("slip_fee", "Fee for a new payment slip"),
                    ("agency_fee", "Collection agency's fee"),
                    ("reading_fee", "Fee for reading the meter at a switch"),
                    ("paper_fee", "Fee for a paper bill"),
                    ("claw_back", "Settlement of a discount that did not apply"),
                    ("test_fee", "Fee for a requested test"),
                    ("works", "Gas works"),
                    ("compensation", "Compensation charge"),
                ],
                max_length=12,
            ),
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
                    ("request", "About your request"),
                    ("visit", "About a visit"),
                    ("survey", "About your gas appliances"),
                    ("safety_leaflet", "Using gas safely"),
                    ("outage", "About your gas supply"),
                    ("works", "About your gas works"),
                    ("limit", "Your usage and your contract"),
                    ("compensation", "About a compensation charge"),
                    ("answer", "An answer to your enquiry"),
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
                    ("request", "About your request"),
                    ("visit", "About a visit"),
                    ("survey", "About your gas appliances"),
                    ("safety_leaflet", "Using gas safely"),
                    ("outage", "About your gas supply"),
                    ("works", "About your gas works"),
                    ("limit", "Your usage and your contract"),
                    ("compensation", "About a compensation charge"),
                    ("answer", "An answer to your enquiry"),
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
                    func='INSERT INTO "billing_noticeevent" ("action_date", "amount", "announcement_id", "case_id", "contract_id", "date", "detail", "id", "kind", "message_id", "path", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "printed_at", "sent_date", "withdrawn", "words") VALUES (OLD."action_date", OLD."amount", OLD."announcement_id", OLD."case_id", OLD."contract_id", OLD."date", OLD."detail", OLD."id", OLD."kind", OLD."message_id", OLD."path", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."printed_at", OLD."sent_date", OLD."withdrawn", OLD."words"); RETURN NULL;',
                    hash="29701d32b749033c27f419459d310b101c6140e5",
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
                    func='INSERT INTO "billing_noticeevent" ("action_date", "amount", "announcement_id", "case_id", "contract_id", "date", "detail", "id", "kind", "message_id", "path", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "printed_at", "sent_date", "withdrawn", "words") VALUES (OLD."action_date", OLD."amount", OLD."announcement_id", OLD."case_id", OLD."contract_id", OLD."date", OLD."detail", OLD."id", OLD."kind", OLD."message_id", OLD."path", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."printed_at", OLD."sent_date", OLD."withdrawn", OLD."words"); RETURN NULL;',
                    hash="8d83ba21ced2d70f54c47274dfcfd5f6efe9d3f4",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_4550b",
                    table="billing_notice",
                    when="AFTER",
                ),
            ),
        ),
    ]
