"""Readings to periods and their usage (使用量の算定). Pure: no Django, no clock."""
