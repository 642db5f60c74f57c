import django.db.models.deletion
import django.db.models.functions.datetime
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("billing", "0003_worded_notices"),
        ("contracts", "0002_requests"),
        ("pghistory", "0007_auto_20250421_0444"),
    ]

    operations = [
        migrations.CreateModel(
            name="PlanChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("plan", models.SlugField(db_index=False)),
                ("discount", models.SlugField(blank=True, db_index=False)),
                ("earlier_plan", models.SlugField(db_index=False)),
                ("earlier_discount", models.SlugField(blank=True, db_index=False)),
            ],
            options={
                "ordering": ["date", "pk"],
            },
        ),
        migrations.CreateModel(
            name="PlanChangeEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("date", models.DateField()),
                ("plan", models.SlugField(db_index=False)),
                ("discount", models.SlugField(blank=True, db_index=False)),
                ("earlier_plan", models.SlugField(db_index=False)),
                ("earlier_discount", models.SlugField(blank=True, db_index=False)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Postponement",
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
                            ("electricity", "Billed with electricity"),
                            ("statement", "One statement for several sites"),
                        ],
                        max_length=11,
                    ),
                ),
                ("month", models.DateField()),
                ("date", models.DateField()),
            ],
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="notice",
            name="update_update",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="notice",
            name="delete_delete",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="payment",
            name="update_update",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="payment",
            name="delete_delete",
        ),
        migrations.RemoveConstraint(
            model_name="entry",
            name="entry_has_an_owner",
        ),
        migrations.AddField(
            model_name="notice",
            name="created_at",
            field=models.DateTimeField(
                db_default=django.db.models.functions.datetime.Now(), verbose_name="recorded at"
            ),
        ),
        migrations.AddField(
            model_name="noticeevent",
            name="created_at",
            field=models.DateTimeField(
                db_default=django.db.models.functions.datetime.Now(), verbose_name="recorded at"
            ),
        ),
        migrations.AddField(
            model_name="payment",
            name="created_at",
            field=models.DateTimeField(
                db_default=django.db.models.functions.datetime.Now(), verbose_name="recorded at"
            ),
        ),
        migrations.AddField(
            model_name="paymentevent",
            name="created_at",
            field=models.DateTimeField(
                db_default=django.db.models.functions.datetime.Now(), verbose_name="recorded at"
            ),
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
                    ("test_fee", "Fee for a requested test"),
                    ("works", "Gas works"),
                    ("compensation", "Compensation charge"),
                ],
                max_length=12,
            ),
        ),
        migrations.AlterField(
            model_name="entry",
            name="credit",
            field=models.CharField(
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
                    ("applicants_deposits", "Applicants' deposits"),
                    ("deposit_interest", "Interest on deposits"),
                ],
                max_length=20,
                verbose_name="credit",
            ),
        ),
        migrations.AlterField(
            model_name="entry",
            name="debit",
            field=models.CharField(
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
                    ("applicants_deposits", "Applicants' deposits"),
                    ("deposit_interest", "Interest on deposits"),
                ],
                max_length=20,
                verbose_name="debit",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="notice",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "billing_noticeevent" ("action_date", "amount", "announcement_id", "case_id", "contract_id", "created_at", "date", "detail", "id", "kind", "message_id", "path", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "printed_at", "sent_date", "withdrawn", "words") VALUES (OLD."action_date", OLD."amount", OLD."announcement_id", OLD."case_id", OLD."contract_id", OLD."created_at", OLD."date", OLD."detail", OLD."id", OLD."kind", OLD."message_id", OLD."path", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."printed_at", OLD."sent_date", OLD."withdrawn", OLD."words"); RETURN NULL;',
                    hash="a0666bb1be3b1ebebe5acd5be64d5a365d5fc141",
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
                    func='INSERT INTO "billing_noticeevent" ("action_date", "amount", "announcement_id", "case_id", "contract_id", "created_at", "date", "detail", "id", "kind", "message_id", "path", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "printed_at", "sent_date", "withdrawn", "words") VALUES (OLD."action_date", OLD."amount", OLD."announcement_id", OLD."case_id", OLD."contract_id", OLD."created_at", OLD."date", OLD."detail", OLD."id", OLD."kind", OLD."message_id", OLD."path", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."printed_at", OLD."sent_date", OLD."withdrawn", OLD."words"); RETURN NULL;',
                    hash="1f4d95735aa509da1755541877fc42f7b159541c",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_4550b",
                    table="billing_notice",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payment",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "billing_paymentevent" ("amount", "contract_id", "counted_date", "created_at", "date", "excused", "id", "payer", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reference", "retailer_id", "reversed_date", "source", "supply_point") VALUES (OLD."amount", OLD."contract_id", OLD."counted_date", OLD."created_at", OLD."date", OLD."excused", OLD."id", OLD."payer", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."reference", OLD."retailer_id", OLD."reversed_date", OLD."source", OLD."supply_point"); RETURN NULL;',
                    hash="ac21e7c8061579e1542177585934d0c6cc0cdee6",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_5f754",
                    table="billing_payment",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payment",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "billing_paymentevent" ("amount", "contract_id", "counted_date", "created_at", "date", "excused", "id", "payer", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reference", "retailer_id", "reversed_date", "source", "supply_point") VALUES (OLD."amount", OLD."contract_id", OLD."counted_date", OLD."created_at", OLD."date", OLD."excused", OLD."id", OLD."payer", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."reference", OLD."retailer_id", OLD."reversed_date", OLD."source", OLD."supply_point"); RETURN NULL;',
                    hash="2875f702e94a64804187637b13da45daf51d4ec3",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_a41dd",
                    table="billing_payment",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="entry",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("contract__isnull", False), ("retailer__isnull", False)),
                    ("debit", "suspense"),
                    ("credit", "suspense"),
                    models.Q(("event", "deposit"), ("retailer__isnull", False)),
                    _connector="OR",
                ),
                name="entry_has_an_owner",
            ),
        ),
        migrations.AddField(
            model_name="planchange",
            name="contract",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="plan_changes",
                to="contracts.contract",
            ),
        ),
        migrations.AddField(
            model_name="planchangeevent",
            name="contract",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="contracts.contract",
            ),
        ),
        migrations.AddField(
            model_name="planchangeevent",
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
            model_name="planchangeevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="billing.planchange",
            ),
        ),
        migrations.AddField(
            model_name="postponement",
            name="contract",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="contracts.contract",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="planchange",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "billing_planchangeevent" ("contract_id", "date", "discount", "earlier_discount", "earlier_plan", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plan") VALUES (OLD."contract_id", OLD."date", OLD."discount", OLD."earlier_discount", OLD."earlier_plan", OLD."id", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."plan"); RETURN NULL;',
                    hash="775c0eb00783efe7f5c781154aede12b563c1098",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_4d7f3",
                    table="billing_planchange",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="planchange",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "billing_planchangeevent" ("contract_id", "date", "discount", "earlier_discount", "earlier_plan", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plan") VALUES (OLD."contract_id", OLD."date", OLD."discount", OLD."earlier_discount", OLD."earlier_plan", OLD."id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."plan"); RETURN NULL;',
                    hash="7dde581b11e78a3dc07f321879a81ece83751694",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_da64c",
                    table="billing_planchange",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="planchange",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "billing_planchangeevent" ("contract_id", "date", "discount", "earlier_discount", "earlier_plan", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plan") VALUES (NEW."contract_id", NEW."date", NEW."discount", NEW."earlier_discount", NEW."earlier_plan", NEW."id", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."plan"); RETURN NULL;',
                    hash="ebc3c763aea38ef5ecde88069cb7f21571389075",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_d0153",
                    table="billing_planchange",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="planchangeevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="bd5c4c2ffe4c0db334a3f0c5f0445ff71fe352dc",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_d8631",
                    table="billing_planchangeevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="postponement",
            constraint=models.UniqueConstraint(
                fields=("contract", "month", "kind"), name="one_postponement"
            ),
        ),
    ]
