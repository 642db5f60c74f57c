"""Asks, from the documents that people were sent, whether anyone has been wronged."""
