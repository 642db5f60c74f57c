"""The admin's pages for visits and surveys."""
