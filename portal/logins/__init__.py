"""Logins, their sessions and tokens, and which customers each may see."""
