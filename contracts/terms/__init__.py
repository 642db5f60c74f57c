"""Supply terms (約款) as data. Pure: no Django, no clock."""
