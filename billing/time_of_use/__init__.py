"""時間帯別契約: each contract year, and the load by the hour."""
