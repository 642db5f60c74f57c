"""Logins, and which customers each may see."""
