import django.contrib.postgres.constraints
import django.contrib.postgres.fields.ranges
import django.contrib.postgres.indexes
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.datetime
import django.db.models.functions.text
import pgtrigger.compiler
from django.contrib.postgres.operations import BtreeGistExtension, TrigramExtension
from django.db import migrations, models

import core.invoices


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("pghistory", "0007_auto_20250421_0444"),
    ]

    operations = [
        BtreeGistExtension(),
        TrigramExtension(),
        migrations.CreateModel(
            name="Premises",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "supply_point",
                    models.CharField(max_length=17, verbose_name="supply point number"),
                ),
                ("postcode", models.CharField(max_length=7, verbose_name="postcode")),
                ("address", models.CharField(max_length=200, verbose_name="address")),
                (
                    "last_survey_date",
                    models.DateField(blank=True, null=True, verbose_name="last appliance survey"),
                ),
                (
                    "search_key",
                    models.GeneratedField(
                        db_persist=True,
                        expression=django.db.models.functions.text.Lower(
                            models.Func(
                                models.Func(
                                    "address",
                                    output_field=models.TextField(),
                                    template="normalize(%(expressions)s, NFKC)",
                                ),
                                models.Value(
                                    "ぁあぃいぅうぇえぉおかがきぎくぐけげこごさざしじすずせぜそぞただちぢっつづてでとどなにぬねのはばぱひびぴふぶぷへべぺほぼぽまみむめもゃやゅゆょよらりるれろゎわゐゑをんゔゕゖ -ー‐‑‒–—―−"
                                ),
                                models.Value(
                                    "ァアィイゥウェエォオカガキギクグケゲコゴサザシジスズセゼソゾタダチヂッツヅテデトドナニヌネノハバパヒビピフブプヘベペホボポマミムメモャヤュユョヨラリルレロヮワヰヱヲンヴヵヶ"
                                ),
                                function="translate",
                                output_field=models.TextField(),
                            )
                        ),
                        output_field=models.TextField(),
                    ),
                ),
            ],
            options={
                "verbose_name": "premises",
                "verbose_name_plural": "premises",
                "indexes": [
                    django.contrib.postgres.indexes.GinIndex(
                        fields=["search_key"], name="premises_search", opclasses=["gin_trgm_ops"]
                    )
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("supply_point",), name="supply_point"),
                    models.CheckConstraint(
                        condition=models.Q(("supply_point__regex", "^[0-9]{17}$")),
                        name="supply_point_digits",
                    ),
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition='WHEN (OLD."address" IS DISTINCT FROM (NEW."address") OR OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."last_survey_date" IS DISTINCT FROM (NEW."last_survey_date") OR OLD."postcode" IS DISTINCT FROM (NEW."postcode") OR OLD."supply_point" IS DISTINCT FROM (NEW."supply_point"))',
                            func='INSERT INTO "contracts_premisesevent" ("address", "id", "last_survey_date", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "postcode", "supply_point") VALUES (OLD."address", OLD."id", OLD."last_survey_date", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."postcode", OLD."supply_point"); RETURN NULL;',
                            hash="0a767fad51d38cf2d05f62704786c37c28b77865",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_ec873",
                            table="contracts_premises",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "contracts_premisesevent" ("address", "id", "last_survey_date", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "postcode", "supply_point") VALUES (OLD."address", OLD."id", OLD."last_survey_date", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."postcode", OLD."supply_point"); RETURN NULL;',
                            hash="f4b9a8aee0826d2b674c8a9c0a5d87aaa5e8a4f4",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_4beff",
                            table="contracts_premises",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Retailer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.SlugField(unique=True, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="company name")),
                (
                    "registration_number",
                    models.CharField(
                        blank=True,
                        help_text="Until this is entered, bills are issued but are not qualified invoices.",
                        max_length=14,
                        validators=[core.invoices.validate_registration_number],
                        verbose_name="invoice registration number",
                    ),
                ),
                ("postcode", models.CharField(blank=True, max_length=8, verbose_name="postcode")),
                ("address", models.CharField(blank=True, max_length=200, verbose_name="address")),
                ("phone", models.CharField(blank=True, max_length=20, verbose_name="telephone")),
                (
                    "is_sample",
                    models.BooleanField(default=False, editable=False, verbose_name="sample data"),
                ),
            ],
            options={
                "verbose_name": "retailer",
                "verbose_name_plural": "retailers",
                "ordering": ["code"],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="no_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                            hash="cead874ba250d4ecb273f6368e962e05168358fe",
                            operation="DELETE",
                            pgid="pgtrigger_no_delete_ba483",
                            table="contracts_retailer",
                            when="BEFORE",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "contracts_retailerevent" ("address", "code", "id", "is_sample", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone", "postcode", "registration_number") VALUES (OLD."address", OLD."code", OLD."id", OLD."is_sample", OLD."name", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."phone", OLD."postcode", OLD."registration_number"); RETURN NULL;',
                            hash="c9b7f2940c6fa7a17a4f2dbb26d5e652c634c3a8",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_c078b",
                            table="contracts_retailer",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "contracts_retailerevent" ("address", "code", "id", "is_sample", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone", "postcode", "registration_number") VALUES (OLD."address", OLD."code", OLD."id", OLD."is_sample", OLD."name", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."phone", OLD."postcode", OLD."registration_number"); RETURN NULL;',
                            hash="2bb07ce9aef3979db94ca418ebbb732b930147ff",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_afc90",
                            table="contracts_retailer",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="TermsFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.SlugField(unique=True, verbose_name="edition")),
                ("source", models.TextField(verbose_name="terms file")),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(),
                        verbose_name="loaded at",
                    ),
                ),
            ],
            options={
                "verbose_name": "edition of the terms",
                "verbose_name_plural": "supply terms",
                "ordering": ["name"],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="no_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                            hash="e41502da9c04130a17248856229df456be2c41a4",
                            operation="UPDATE",
                            pgid="pgtrigger_no_update_0e166",
                            table="contracts_termsfile",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Meter",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("serial", models.CharField(max_length=30, verbose_name="meter number")),
                (
                    "digits",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(3),
                            django.core.validators.MaxValueValidator(9),
                        ],
                        verbose_name="digits on the dial",
                    ),
                ),
                (
                    "expiry_month",
                    models.DateField(blank=True, null=True, verbose_name="verification expires"),
                ),
                (
                    "pressure",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        help_text="Only for gas supplied above the usual maximum. Usage is then corrected.",
                        max_digits=7,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="supply pressure, kPa",
                    ),
                ),
                (
                    "premises",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="contracts.premises",
                        verbose_name="premises",
                    ),
                ),
            ],
            options={
                "verbose_name": "meter",
                "verbose_name_plural": "meters",
                "constraints": [
                    models.UniqueConstraint(fields=("serial", "premises"), name="meter_serial")
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "contracts_meterevent" ("digits", "expiry_month", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "premises_id", "pressure", "serial") VALUES (OLD."digits", OLD."expiry_month", OLD."id", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."premises_id", OLD."pressure", OLD."serial"); RETURN NULL;',
                            hash="73db0d6130de2db4bec3fa1d43b3e3c8abe4b47d",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_1830f",
                            table="contracts_meter",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "contracts_meterevent" ("digits", "expiry_month", "id", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "premises_id", "pressure", "serial") VALUES (OLD."digits", OLD."expiry_month", OLD."id", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."premises_id", OLD."pressure", OLD."serial"); RETURN NULL;',
                            hash="2bdca7159ee5a037bdb16e911fac2e17245abb16",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_46ea9",
                            table="contracts_meter",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="PremisesEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                (
                    "supply_point",
                    models.CharField(max_length=17, verbose_name="supply point number"),
                ),
                ("postcode", models.CharField(max_length=7, verbose_name="postcode")),
                ("address", models.CharField(max_length=200, verbose_name="address")),
                (
                    "last_survey_date",
                    models.DateField(blank=True, null=True, verbose_name="last appliance survey"),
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
                        to="contracts.premises",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="8548f6edb16c516388a78c5154e4a8c7514827a5",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_ea698",
                            table="contracts_premisesevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Customer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=30, verbose_name="customer number")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                ("kana", models.CharField(max_length=100, verbose_name="name in kana")),
                (
                    "email",
                    models.EmailField(blank=True, max_length=254, verbose_name="mail address"),
                ),
                ("phone", models.CharField(blank=True, max_length=20, verbose_name="telephone")),
                (
                    "search_key",
                    models.GeneratedField(
                        db_persist=True,
                        expression=django.db.models.functions.text.Lower(
                            models.Func(
                                models.Func(
                                    django.db.models.functions.text.Concat(
                                        "name",
                                        "kana",
                                        "phone",
                                        "email",
                                        output_field=models.TextField(),
                                    ),
                                    output_field=models.TextField(),
                                    template="normalize(%(expressions)s, NFKC)",
                                ),
                                models.Value(
                                    "ぁあぃいぅうぇえぉおかがきぎくぐけげこごさざしじすずせぜそぞただちぢっつづてでとどなにぬねのはばぱひびぴふぶぷへべぺほぼぽまみむめもゃやゅゆょよらりるれろゎわゐゑをんゔゕゖ -ー‐‑‒–—―−"
                                ),
                                models.Value(
                                    "ァアィイゥウェエォオカガキギクグケゲコゴサザシジスズセゼソゾタダチヂッツヅテデトドナニヌネノハバパヒビピフブプヘベペホボポマミムメモャヤュユョヨラリルレロヮワヰヱヲンヴヵヶ"
                                ),
                                function="translate",
                                output_field=models.TextField(),
                            )
                        ),
                        output_field=models.TextField(),
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="contracts.retailer",
                        verbose_name="retailer",
                    ),
                ),
            ],
            options={
                "verbose_name": "customer",
                "verbose_name_plural": "customers",
                "indexes": [
                    django.contrib.postgres.indexes.GinIndex(
                        fields=["search_key"], name="customer_search", opclasses=["gin_trgm_ops"]
                    )
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("number", "retailer"), name="customer_number")
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition='WHEN (OLD."email" IS DISTINCT FROM (NEW."email") OR OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."kana" IS DISTINCT FROM (NEW."kana") OR OLD."name" IS DISTINCT FROM (NEW."name") OR OLD."number" IS DISTINCT FROM (NEW."number") OR OLD."phone" IS DISTINCT FROM (NEW."phone") OR OLD."retailer_id" IS DISTINCT FROM (NEW."retailer_id"))',
                            func='INSERT INTO "contracts_customerevent" ("email", "id", "kana", "name", "number", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone", "retailer_id") VALUES (OLD."email", OLD."id", OLD."kana", OLD."name", OLD."number", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."phone", OLD."retailer_id"); RETURN NULL;',
                            hash="52aabd6834a3280dfee88c7690f3c6d3d8b7c4b8",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_a55d8",
                            table="contracts_customer",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "contracts_customerevent" ("email", "id", "kana", "name", "number", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone", "retailer_id") VALUES (OLD."email", OLD."id", OLD."kana", OLD."name", OLD."number", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."phone", OLD."retailer_id"); RETURN NULL;',
                            hash="5fce70cc7fbb265bbe40daafc8dd93e8c883c849",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_8d8c4",
                            table="contracts_customer",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="District",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=50, verbose_name="district name")),
                (
                    "base_day",
                    models.PositiveSmallIntegerField(
                        help_text="The day of the month. A closed day moves to the next open one.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(31),
                        ],
                        verbose_name="base day",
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
                "verbose_name": "reading district",
                "verbose_name_plural": "reading districts",
                "ordering": ["retailer", "base_day", "name"],
                "constraints": [
                    models.UniqueConstraint(fields=("retailer", "name"), name="district_name"),
                    models.CheckConstraint(
                        condition=models.Q(("base_day__range", (1, 31))), name="district_day"
                    ),
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "contracts_districtevent" ("base_day", "id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "retailer_id") VALUES (OLD."base_day", OLD."id", OLD."name", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."retailer_id"); RETURN NULL;',
                            hash="0fd9996e91649ef850c02c033aaeed36555d2c14",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_5e179",
                            table="contracts_district",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "contracts_districtevent" ("base_day", "id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "retailer_id") VALUES (OLD."base_day", OLD."id", OLD."name", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."retailer_id"); RETURN NULL;',
                            hash="8181ad81bc0955a5378f0cf5a96818540b0b6577",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_78f69",
                            table="contracts_district",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="insert_insert",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "contracts_districtevent" ("base_day", "id", "name", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "retailer_id") VALUES (NEW."base_day", NEW."id", NEW."name", _pgh_attach_context(), NOW(), \'insert\', NEW."id", NEW."retailer_id"); RETURN NULL;',
                            hash="51fdced29560221a82b8c8bf1d5176c740e397b8",
                            operation="INSERT",
                            pgid="pgtrigger_insert_insert_58071",
                            table="contracts_district",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="RetailerEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("code", models.SlugField(db_index=False, verbose_name="code")),
                ("name", models.CharField(max_length=200, verbose_name="company name")),
                (
                    "registration_number",
                    models.CharField(
                        blank=True,
                        help_text="Until this is entered, bills are issued but are not qualified invoices.",
                        max_length=14,
                        validators=[core.invoices.validate_registration_number],
                        verbose_name="invoice registration number",
                    ),
                ),
                ("postcode", models.CharField(blank=True, max_length=8, verbose_name="postcode")),
                ("address", models.CharField(blank=True, max_length=200, verbose_name="address")),
                ("phone", models.CharField(blank=True, max_length=20, verbose_name="telephone")),
                (
                    "is_sample",
                    models.BooleanField(default=False, editable=False, verbose_name="sample data"),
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
                        to="contracts.retailer",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="8ac522cff101469ce8b6cf44869c98eb854bc827",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_4759a",
                            table="contracts_retailerevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="MeterEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("serial", models.CharField(max_length=30, verbose_name="meter number")),
                (
                    "digits",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(3),
                            django.core.validators.MaxValueValidator(9),
                        ],
                        verbose_name="digits on the dial",
                    ),
                ),
                (
                    "expiry_month",
                    models.DateField(blank=True, null=True, verbose_name="verification expires"),
                ),
                (
                    "pressure",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        help_text="Only for gas supplied above the usual maximum. Usage is then corrected.",
                        max_digits=7,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="supply pressure, kPa",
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
                        to="contracts.meter",
                    ),
                ),
                (
                    "premises",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.premises",
                        verbose_name="premises",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="d492450f4b1cfd13c06779948f83df39039c9c31",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_84bab",
                            table="contracts_meterevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="CustomerEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("number", models.CharField(max_length=30, verbose_name="customer number")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                ("kana", models.CharField(max_length=100, verbose_name="name in kana")),
                (
                    "email",
                    models.EmailField(blank=True, max_length=254, verbose_name="mail address"),
                ),
                ("phone", models.CharField(blank=True, max_length=20, verbose_name="telephone")),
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
                        to="contracts.customer",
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
                            hash="32864532ecd788fe199081c4aa975b39f8536e69",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_4c04c",
                            table="contracts_customerevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Contract",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("plan", models.SlugField(db_index=False, verbose_name="plan")),
                ("discount", models.SlugField(blank=True, db_index=False, verbose_name="discount")),
                ("start_date", models.DateField(verbose_name="first day")),
                (
                    "opens",
                    models.CharField(
                        choices=[
                            ("regular", "Continuing supply"),
                            ("move_in", "Move-in"),
                            ("switch_in", "Switch to us"),
                            ("switch_in_agreed", "Switch on an agreed day"),
                            ("no_contract", "After supply with no contract"),
                            ("resume", "Resumption"),
                        ],
                        max_length=16,
                        verbose_name="how it began",
                    ),
                ),
                ("end_date", models.DateField(blank=True, null=True, verbose_name="last day")),
                ("start_value", models.PositiveIntegerField(verbose_name="index at the start")),
                (
                    "previous_usage",
                    models.PositiveIntegerField(
                        blank=True, null=True, verbose_name="usage in the period before the start"
                    ),
                ),
                (
                    "annual_volume",
                    models.PositiveBigIntegerField(
                        default=0,
                        help_text="In m³. It matters only for the upper limit of a subsidy.",
                        verbose_name="contracted annual volume",
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contracts",
                        to="contracts.customer",
                        verbose_name="customer",
                    ),
                ),
                (
                    "district",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contracts",
                        to="contracts.district",
                        verbose_name="reading district",
                    ),
                ),
                (
                    "first_meter",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="contracts.meter",
                        verbose_name="first meter",
                    ),
                ),
                (
                    "premises",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contracts",
                        to="contracts.premises",
                        verbose_name="premises",
                    ),
                ),
            ],
            options={
                "verbose_name": "contract",
                "verbose_name_plural": "contracts",
                "constraints": [
                    models.UniqueConstraint(
                        fields=("premises", "start_date"), name="contract_start"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("end_date", None),
                            ("end_date__gte", models.F("start_date")),
                            _connector="OR",
                        ),
                        name="contract_dates",
                    ),
                    django.contrib.postgres.constraints.ExclusionConstraint(
                        expressions=[
                            ("premises", "="),
                            (
                                models.Func(
                                    models.Case(
                                        models.When(
                                            models.Q(("opens", "move_in")),
                                            then=models.Func(
                                                models.F("start_date"),
                                                output_field=models.IntegerField(),
                                                template="((%(expressions)s - DATE '2000-01-01') * 2 + 1)",
                                            ),
                                        ),
                                        default=models.Func(
                                            models.F("start_date"),
                                            output_field=models.IntegerField(),
                                            template="((%(expressions)s - DATE '2000-01-01') * 2 + 0)",
                                        ),
                                    ),
                                    models.Case(
                                        models.When(
                                            models.Q(("opens", "move_in")),
                                            end_date=models.F("start_date"),
                                            then=models.Func(
                                                models.F("end_date"),
                                                output_field=models.IntegerField(),
                                                template="((%(expressions)s - DATE '2000-01-01') * 2 + 2)",
                                            ),
                                        ),
                                        default=models.Func(
                                            models.F("end_date"),
                                            output_field=models.IntegerField(),
                                            template="((%(expressions)s - DATE '2000-01-01') * 2 + 1)",
                                        ),
                                    ),
                                    function="int8range",
                                    output_field=django.contrib.postgres.fields.ranges.BigIntegerRangeField(),
                                ),
                                "&&",
                            ),
                        ],
                        name="one_contract_a_day",
                    ),
                ],
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="update_update",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                            func='INSERT INTO "contracts_contractevent" ("annual_volume", "customer_id", "discount", "district_id", "end_date", "first_meter_id", "id", "opens", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plan", "premises_id", "previous_usage", "start_date", "start_value") VALUES (OLD."annual_volume", OLD."customer_id", OLD."discount", OLD."district_id", OLD."end_date", OLD."first_meter_id", OLD."id", OLD."opens", _pgh_attach_context(), NOW(), \'update\', OLD."id", OLD."plan", OLD."premises_id", OLD."previous_usage", OLD."start_date", OLD."start_value"); RETURN NULL;',
                            hash="1bb2f669e3407084aa22a8e54640d187511b5240",
                            operation="UPDATE",
                            pgid="pgtrigger_update_update_3acc9",
                            table="contracts_contract",
                            when="AFTER",
                        ),
                    ),
                    pgtrigger.compiler.Trigger(
                        name="delete_delete",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func='INSERT INTO "contracts_contractevent" ("annual_volume", "customer_id", "discount", "district_id", "end_date", "first_meter_id", "id", "opens", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plan", "premises_id", "previous_usage", "start_date", "start_value") VALUES (OLD."annual_volume", OLD."customer_id", OLD."discount", OLD."district_id", OLD."end_date", OLD."first_meter_id", OLD."id", OLD."opens", _pgh_attach_context(), NOW(), \'delete\', OLD."id", OLD."plan", OLD."premises_id", OLD."previous_usage", OLD."start_date", OLD."start_value"); RETURN NULL;',
                            hash="158580e3d650ccbcaa92c6cc87cf72c454ce8bf7",
                            operation="DELETE",
                            pgid="pgtrigger_delete_delete_6ed57",
                            table="contracts_contract",
                            when="AFTER",
                        ),
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="DistrictEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("name", models.CharField(max_length=50, verbose_name="district name")),
                (
                    "base_day",
                    models.PositiveSmallIntegerField(
                        help_text="The day of the month. A closed day moves to the next open one.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(31),
                        ],
                        verbose_name="base day",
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
                        to="contracts.district",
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
                            hash="a9687c026e3f6b6a6f323e6564b0ea842d95a2aa",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_e11b3",
                            table="contracts_districtevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ContractEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("plan", models.SlugField(db_index=False, verbose_name="plan")),
                ("discount", models.SlugField(blank=True, db_index=False, verbose_name="discount")),
                ("start_date", models.DateField(verbose_name="first day")),
                (
                    "opens",
                    models.CharField(
                        choices=[
                            ("regular", "Continuing supply"),
                            ("move_in", "Move-in"),
                            ("switch_in", "Switch to us"),
                            ("switch_in_agreed", "Switch on an agreed day"),
                            ("no_contract", "After supply with no contract"),
                            ("resume", "Resumption"),
                        ],
                        max_length=16,
                        verbose_name="how it began",
                    ),
                ),
                ("end_date", models.DateField(blank=True, null=True, verbose_name="last day")),
                ("start_value", models.PositiveIntegerField(verbose_name="index at the start")),
                (
                    "previous_usage",
                    models.PositiveIntegerField(
                        blank=True, null=True, verbose_name="usage in the period before the start"
                    ),
                ),
                (
                    "annual_volume",
                    models.PositiveBigIntegerField(
                        default=0,
                        help_text="In m³. It matters only for the upper limit of a subsidy.",
                        verbose_name="contracted annual volume",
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
                        to="contracts.contract",
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.customer",
                        verbose_name="customer",
                    ),
                ),
                (
                    "district",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.district",
                        verbose_name="reading district",
                    ),
                ),
                (
                    "first_meter",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.meter",
                        verbose_name="first meter",
                    ),
                ),
                (
                    "premises",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="contracts.premises",
                        verbose_name="premises",
                    ),
                ),
            ],
            options={
                "triggers": [
                    pgtrigger.compiler.Trigger(
                        name="append_only",
                        sql=pgtrigger.compiler.UpsertTriggerSql(
                            func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                            hash="6cccaf328a0534143cb2761d5f164e2247f189df",
                            operation="UPDATE OR DELETE",
                            pgid="pgtrigger_append_only_1465d",
                            table="contracts_contractevent",
                            when="BEFORE",
                        ),
                    )
                ],
            },
        ),
    ]
