"""Changing a price, a plan or the terms, and having it billed again."""
