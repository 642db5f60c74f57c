"""PostgreSQL and Valkey for an installation that names no servers of its own."""
