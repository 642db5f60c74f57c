"""Customers, their contracts and places, and their enquiries."""
