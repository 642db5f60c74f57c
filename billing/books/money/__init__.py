"""Payments, refunds, deposits and the ways to pay, as they are stored."""
