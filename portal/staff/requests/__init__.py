"""The admin's pages for applications and requests."""
