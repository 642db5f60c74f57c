"""Gives each visit, test and job its holder."""

from django.db import migrations

from contracts.migrations._holders import stamp


class Migration(migrations.Migration):
    dependencies = [("safety", "0002_holders"), ("contracts", "0005_fill_holders")]
    operations = [
        migrations.RunSQL(stamp(f"safety_{name}")) for name in ("visit", "requestedtest", "job")
    ]
