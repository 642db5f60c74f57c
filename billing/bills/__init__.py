"""Drafting, issuing and showing bills."""
