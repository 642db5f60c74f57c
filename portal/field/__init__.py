"""Phone pages for staff who work at the customer's door."""
