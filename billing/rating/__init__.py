"""A period's usage to its price, with the working. Pure: no Django, no clock."""
