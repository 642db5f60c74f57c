"""What each member of staff may see: their own retailers, and what their role needs."""
