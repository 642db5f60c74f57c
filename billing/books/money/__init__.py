"""Payments, refunds, deposits and the ways to pay, as they are stored, with the 全銀 layouts."""
