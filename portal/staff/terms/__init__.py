"""Editions of the terms, and scheduling a new one."""
