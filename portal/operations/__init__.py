"""Running it in production: health, metrics, logs, alerts, backups and personal data."""
