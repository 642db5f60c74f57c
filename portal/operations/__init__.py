"""Running it in production: setting up, health, alerts, backups and personal data."""
