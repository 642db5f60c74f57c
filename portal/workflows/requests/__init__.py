"""Takes each request from its form to its effect on contracts, bills and logins."""
