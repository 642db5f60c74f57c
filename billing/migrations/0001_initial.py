import django.contrib.postgres.fields
import django.core.validators
import django.db.models.functions.datetime
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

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
            ],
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
            ],
            options={
                "abstract": False,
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
            ],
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
                ("start_date", models.DateField(verbose_name="period start")),
                ("end_date", models.DateField(verbose_name="period end")),
                ("closes", models.CharField(max_length=12)),
                ("usage", models.PositiveBigIntegerField(verbose_name="usage")),
                ("indexes", models.TextField()),
                ("charge", models.PositiveBigIntegerField(verbose_name="gas charge")),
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
            ],
            options={
                "verbose_name": "bill",
                "verbose_name_plural": "bills",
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
            ],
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
            ],
            options={
                "verbose_name": "correction",
                "verbose_name_plural": "corrections",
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
                        choices=[("bill", "Bill issued"), ("reversal", "Bill reversed")],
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
                        ],
                        max_length=20,
                        verbose_name="credit",
                    ),
                ),
                ("amount", models.BigIntegerField(verbose_name="amount")),
            ],
            options={
                "verbose_name": "ledger entry",
                "verbose_name_plural": "ledger",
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
            ],
            options={
                "abstract": False,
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
            ],
            options={
                "verbose_name": "heat value",
                "verbose_name_plural": "heat values",
                "ordering": ["-month", "retailer"],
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
            ],
            options={
                "abstract": False,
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
            ],
            options={
                "verbose_name": "held contract",
                "verbose_name_plural": "held contracts",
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
            ],
            options={
                "verbose_name": "supply interruption",
                "verbose_name_plural": "supply interruptions",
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
            ],
            options={
                "abstract": False,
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
            ],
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
            ],
            options={
                "abstract": False,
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
            ],
            options={
                "verbose_name": "reading",
                "verbose_name_plural": "readings",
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
            ],
            options={
                "abstract": False,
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
            ],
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
            ],
            options={
                "verbose_name": "reading round",
                "verbose_name_plural": "reading rounds",
                "permissions": [("read_meters", "Can work a round on the phone page")],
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
            ],
            options={
                "verbose_name": "bill run",
                "verbose_name_plural": "bill runs",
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
            ],
            options={
                "verbose_name": "customer's own reading",
                "verbose_name_plural": "customers' own readings",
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
            ],
            options={
                "verbose_name": "subsidy",
                "verbose_name_plural": "subsidies",
                "ordering": ["-month", "retailer"],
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
            ],
            options={
                "abstract": False,
            },
        ),
    ]
