import uuid

import django.contrib.postgres.fields
import django.db.models.deletion
import django.db.models.functions.datetime
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("contracts", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Document",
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
                            (
                                "before",
                                "Important matters, before the contract (Gas Business Act, art. 14)",
                            ),
                            ("after", "Your contract, as made (Gas Business Act, art. 15)"),
                        ],
                        max_length=6,
                    ),
                ),
                ("date", models.DateField()),
                ("content", models.BinaryField()),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Request",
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
                            ("start", "Application for gas"),
                            ("name_change", "Name change"),
                            ("plan_change", "Change of plan or discount"),
                            ("lapse", "Conditions no longer met"),
                            ("check_refused", "Installation check refused"),
                            ("one_statement", "One statement for several sites"),
                            ("move_out", "Notice of moving out"),
                            ("departure", "Evident departure"),
                            ("switch_out", "Switch away"),
                            ("termination", "Termination by the retailer"),
                            ("exclusion", "Termination for ties to anti-social forces"),
                        ],
                        max_length=13,
                        verbose_name="kind",
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("unverified", "Waiting for the mail address to be confirmed"),
                            ("waiting", "Under review"),
                            ("accepted", "Accepted and arranged"),
                            ("done", "Completed"),
                            ("refused", "Not accepted"),
                            ("withdrawn", "Request withdrawn"),
                            ("cooled_off", "Cancelled by cooling-off"),
                        ],
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                (
                    "channel",
                    models.CharField(
                        choices=[
                            ("web", "Online"),
                            ("office", "By the customer's call or visit"),
                            ("door_sale", "Door-to-door sale"),
                            ("phone_sale", "Telephone sale"),
                            ("operator", "Through the network operator"),
                        ],
                        max_length=10,
                        verbose_name="how it came",
                    ),
                ),
                ("key", models.UUIDField(default=uuid.uuid4, unique=True)),
                ("digest", models.CharField(max_length=64)),
                ("received_date", models.DateField(verbose_name="received on")),
                ("date", models.DateField(null=True, verbose_name="day given")),
                ("effective_date", models.DateField(null=True, verbose_name="takes effect on")),
                ("note", models.CharField(blank=True, max_length=200, verbose_name="note")),
                ("name", models.CharField(blank=True, max_length=100, verbose_name="name")),
                ("kana", models.CharField(blank=True, max_length=100, verbose_name="name in kana")),
                (
                    "email",
                    models.EmailField(blank=True, max_length=254, verbose_name="mail address"),
                ),
                ("phone", models.CharField(blank=True, max_length=20, verbose_name="telephone")),
                ("postcode", models.CharField(blank=True, max_length=7, verbose_name="postcode")),
                ("address", models.CharField(blank=True, max_length=200, verbose_name="address")),
                (
                    "supply_point",
                    models.CharField(blank=True, max_length=17, verbose_name="supply point number"),
                ),
                (
                    "opens",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("regular", "Continuing supply"),
                            ("move_in", "Move-in"),
                            ("switch_in", "Switch to us"),
                            ("switch_in_agreed", "Switch on an agreed day"),
                            ("no_contract", "After supply with no contract"),
                            ("resume", "Resumption"),
                        ],
                        max_length=16,
                        verbose_name="how it begins",
                    ),
                ),
                ("plan", models.SlugField(blank=True, db_index=False, verbose_name="plan")),
                ("discount", models.SlugField(blank=True, db_index=False, verbose_name="discount")),
                (
                    "conditions",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.SlugField(), default=list, size=None
                    ),
                ),
                (
                    "monthly_usage",
                    models.PositiveIntegerField(
                        null=True, verbose_name="Expected usage in a month, m³"
                    ),
                ),
                (
                    "payment",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("debit", "Direct debit"),
                            ("card", "Credit card"),
                            ("slip", "Payment slip"),
                        ],
                        max_length=5,
                        verbose_name="payment method",
                    ),
                ),
                ("bank_account", models.JSONField(null=True)),
                ("wants_paper", models.BooleanField(default=False, verbose_name="paper bills")),
                (
                    "electronic_documents",
                    models.BooleanField(
                        default=False, verbose_name="consent to electronic documents"
                    ),
                ),
                (
                    "no_anti_social_ties",
                    models.BooleanField(
                        default=False, verbose_name="declaration on anti-social forces"
                    ),
                ),
                ("for_business", models.BooleanField(default=False, verbose_name="for a business")),
                (
                    "delivered_date",
                    models.DateField(null=True, verbose_name="documents received on"),
                ),
                (
                    "deposit",
                    models.PositiveBigIntegerField(default=0, verbose_name="deposit asked for"),
                ),
                ("deposit_date", models.DateField(null=True, verbose_name="deposit received on")),
                (
                    "guarantor",
                    models.CharField(blank=True, max_length=200, verbose_name="guarantor"),
                ),
            ],
            options={
                "verbose_name": "request",
                "verbose_name_plural": "applications and requests",
            },
        ),
        migrations.CreateModel(
            name="Step",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("unverified", "Waiting for the mail address to be confirmed"),
                            ("waiting", "Under review"),
                            ("accepted", "Accepted and arranged"),
                            ("done", "Completed"),
                            ("refused", "Not accepted"),
                            ("withdrawn", "Request withdrawn"),
                            ("cooled_off", "Cancelled by cooling-off"),
                        ],
                        max_length=10,
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=200)),
                (
                    "created_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="contract",
            name="update_update",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="contract",
            name="delete_delete",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="customer",
            name="update_update",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="customer",
            name="delete_delete",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="retailer",
            name="update_update",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="retailer",
            name="delete_delete",
        ),
        migrations.AddField(
            model_name="contract",
            name="holder_since",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="contract",
            name="stage",
            field=models.CharField(
                choices=[
                    ("", "No change under way"),
                    ("awaited", "Waiting for supply to start"),
                    ("switching", "Switching away"),
                    ("cooled_off", "Cancelled by cooling-off"),
                ],
                db_default="",
                default="",
                max_length=10,
                verbose_name="status",
            ),
        ),
        migrations.AddField(
            model_name="contract",
            name="statement_group",
            field=models.BigIntegerField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="contractevent",
            name="holder_since",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="contractevent",
            name="stage",
            field=models.CharField(
                choices=[
                    ("", "No change under way"),
                    ("awaited", "Waiting for supply to start"),
                    ("switching", "Switching away"),
                    ("cooled_off", "Cancelled by cooling-off"),
                ],
                db_default="",
                default="",
                max_length=10,
                verbose_name="status",
            ),
        ),
        migrations.AddField(
            model_name="contractevent",
            name="statement_group",
            field=models.BigIntegerField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="customer",
            name="mail_address",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                max_length=200,
                verbose_name="address for post",
            ),
        ),
        migrations.AddField(
            model_name="customer",
            name="mail_postcode",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                max_length=7,
                verbose_name="postcode for post",
            ),
        ),
        migrations.AddField(
            model_name="customer",
            name="wants_paper",
            field=models.BooleanField(db_default=False, default=False, verbose_name="paper bills"),
        ),
        migrations.AddField(
            model_name="customerevent",
            name="mail_address",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                max_length=200,
                verbose_name="address for post",
            ),
        ),
        migrations.AddField(
            model_name="customerevent",
            name="mail_postcode",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                max_length=7,
                verbose_name="postcode for post",
            ),
        ),
        migrations.AddField(
            model_name="customerevent",
            name="wants_paper",
            field=models.BooleanField(db_default=False, default=False, verbose_name="paper bills"),
        ),
        migrations.AddField(
            model_name="retailer",
            name="hours",
            field=models.CharField(blank=True, max_length=100, verbose_name="hours for enquiries"),
        ),
        migrations.AddField(
            model_name="retailer",
            name="licence_number",
            field=models.CharField(
                blank=True, max_length=20, verbose_name="gas retailer's registration"
            ),
        ),
        migrations.AddField(
            model_name="retailer",
            name="paper_fee",
            field=models.PositiveIntegerField(
                default=0,
                help_text="In yen, with tax. It applies where the terms allow the fee and name no amount.",
                verbose_name="Fee for a paper bill",
            ),
        ),
        migrations.AddField(
            model_name="retailer",
            name="reading_fee",
            field=models.PositiveIntegerField(
                default=0,
                help_text="In yen, with tax. It applies where the terms allow the fee and name no amount.",
                verbose_name="Fee for reading the meter at a switch",
            ),
        ),
        migrations.AddField(
            model_name="retailerevent",
            name="hours",
            field=models.CharField(blank=True, max_length=100, verbose_name="hours for enquiries"),
        ),
        migrations.AddField(
            model_name="retailerevent",
            name="licence_number",
            field=models.CharField(
                blank=True, max_length=20, verbose_name="gas retailer's registration"
            ),
        ),
        migrations.AddField(
            model_name="retailerevent",
            name="paper_fee",
            field=models.PositiveIntegerField(
                default=0,
                help_text="In yen, with tax. It applies where the terms allow the fee and name no amount.",
                verbose_name="Fee for a paper bill",
            ),
        ),
        migrations.AddField(
            model_name="retailerevent",
            name="reading_fee",
            field=models.PositiveIntegerField(
                default=0,
                help_text="In yen, with tax. It applies where the terms allow the fee and name no amount.",
                verbose_name="Fee for reading the meter at a switch",
            ),
        ),
        migrations.AddIndex(
            model_name="contract",
            index=models.Index(
                condition=models.Q(("statement_group__isnull", False)),
                fields=["statement_group"],
                name="contract_statement",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="contract",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "contracts_contractevent" ("annual_volume", "customer_id", "discount", "district_id", "end_date", "first_meter_id", "holder_since", "id", "opens", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plan", "premises_id", "previous_usage", "stage", "start_date", "start_value", "statement_group") VALUES (OLD."annual_volume", OLD."customer_id", OLD."discount", OLD."district_id", OLD."end_date", OLD."first_meter_id", OLD."holder_since", OLD."id", OLD."opens", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."plan", OLD."premises_id", OLD."previous_usage", OLD."stage", OLD."start_date", OLD."start_value", OLD."statement_group"); RETURN NULL;',
                    hash="db17f726e496ac0037899dd2a2145f423baace6f",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_3acc9",
                    table="contracts_contract",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="contract",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "contracts_contractevent" ("annual_volume", "customer_id", "discount", "district_id", "end_date", "first_meter_id", "holder_since", "id", "opens", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plan", "premises_id", "previous_usage", "stage", "start_date", "start_value", "statement_group") VALUES (OLD."annual_volume", OLD."customer_id", OLD."discount", OLD."district_id", OLD."end_date", OLD."first_meter_id", OLD."holder_since", OLD."id", OLD."opens", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."plan", OLD."premises_id", OLD."previous_usage", OLD."stage", OLD."start_date", OLD."start_value", OLD."statement_group"); RETURN NULL;',
                    hash="f331e133634a6f93ab6573b069c3545b55b4cf6b",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_6ed57",
                    table="contracts_contract",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="customer",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."email" IS DISTINCT FROM (NEW."email") OR OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."kana" IS DISTINCT FROM (NEW."kana") OR OLD."mail_address" IS DISTINCT FROM (NEW."mail_address") OR OLD."mail_postcode" IS DISTINCT FROM (NEW."mail_postcode") OR OLD."name" IS DISTINCT FROM (NEW."name") OR OLD."number" IS DISTINCT FROM (NEW."number") OR OLD."phone" IS DISTINCT FROM (NEW."phone") OR OLD."retailer_id" IS DISTINCT FROM (NEW."retailer_id") OR OLD."wants_paper" IS DISTINCT FROM (NEW."wants_paper"))',
                    func='INSERT INTO "contracts_customerevent" ("email", "id", "kana", "mail_address", "mail_postcode", "name", "number", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone", "retailer_id", "wants_paper") VALUES (OLD."email", OLD."id", OLD."kana", OLD."mail_address", OLD."mail_postcode", OLD."name", OLD."number", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."phone", OLD."retailer_id", OLD."wants_paper"); RETURN NULL;',
                    hash="1fbd20e306bcc9fb410589833de83b0c4658dad2",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_a55d8",
                    table="contracts_customer",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="customer",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "contracts_customerevent" ("email", "id", "kana", "mail_address", "mail_postcode", "name", "number", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone", "retailer_id", "wants_paper") VALUES (OLD."email", OLD."id", OLD."kana", OLD."mail_address", OLD."mail_postcode", OLD."name", OLD."number", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."phone", OLD."retailer_id", OLD."wants_paper"); RETURN NULL;',
                    hash="e9a0d70ff5e816fdd9cd98ab7823b0767b0e9632",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_8d8c4",
                    table="contracts_customer",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="retailer",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "contracts_retailerevent" ("address", "code", "hours", "id", "is_sample", "licence_number", "name", "paper_fee", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone", "postcode", "reading_fee", "registration_number") VALUES (OLD."address", OLD."code", OLD."hours", OLD."id", OLD."is_sample", OLD."licence_number", OLD."name", OLD."paper_fee", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."phone", OLD."postcode", OLD."reading_fee", OLD."registration_number"); RETURN NULL;',
                    hash="b21ac38d8f3abaec4f7792b162e87d2949beba26",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_c078b",
                    table="contracts_retailer",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="retailer",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "contracts_retailerevent" ("address", "code", "hours", "id", "is_sample", "licence_number", "name", "paper_fee", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone", "postcode", "reading_fee", "registration_number") VALUES (OLD."address", OLD."code", OLD."hours", OLD."id", OLD."is_sample", OLD."licence_number", OLD."name", OLD."paper_fee", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."phone", OLD."postcode", OLD."reading_fee", OLD."registration_number"); RETURN NULL;',
                    hash="943e43af0b0ec278a3ad73f6e089c5af8a76c55a",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_afc90",
                    table="contracts_retailer",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddField(
            model_name="request",
            name="contract",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="requests",
                to="contracts.contract",
                verbose_name="contract",
            ),
        ),
        migrations.AddField(
            model_name="request",
            name="customer",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="requests",
                to="contracts.customer",
                verbose_name="customer",
            ),
        ),
        migrations.AddField(
            model_name="request",
            name="leaving",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="contracts.request",
            ),
        ),
        migrations.AddField(
            model_name="request",
            name="login",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="request",
            name="retailer",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                to="contracts.retailer",
                verbose_name="retailer",
            ),
        ),
        migrations.AddField(
            model_name="document",
            name="request",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="documents",
                to="contracts.request",
            ),
        ),
        migrations.AddField(
            model_name="step",
            name="by",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="step",
            name="request",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="steps",
                to="contracts.request",
            ),
        ),
        migrations.AddIndex(
            model_name="request",
            index=models.Index(
                condition=models.Q(("state__in", ("unverified", "waiting", "accepted"))),
                fields=["state"],
                name="request_open",
            ),
        ),
        migrations.AddConstraint(
            model_name="request",
            constraint=models.UniqueConstraint(
                condition=models.Q(
                    (
                        "kind__in",
                        ("move_out", "departure", "switch_out", "termination", "exclusion"),
                    ),
                    ("state", "accepted"),
                ),
                fields=("contract",),
                name="one_ending",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="step",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="209d973021cf29602eed12a379520a34ddd3fa87",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_11ef6",
                    table="contracts_step",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="step",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="6cd33af5124ed815fddc46d81d8be2c09a5fcf34",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_849ec",
                    table="contracts_step",
                    when="BEFORE",
                ),
            ),
        ),
    ]
