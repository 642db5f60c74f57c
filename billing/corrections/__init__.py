"""Putting issued bills right, by reversal and a new bill."""
