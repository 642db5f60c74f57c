"""Telling a holder anything, by mail or post."""
