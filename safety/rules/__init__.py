"""Dates and formulas from the law and the terms. Pure: no Django and no clock."""
