"""The admin's pages for duties, visits, incidents and gas works."""
