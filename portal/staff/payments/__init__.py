"""Payments, ways to pay, refunds and deposits."""
