"""A second person's approval, and the audit trail."""
