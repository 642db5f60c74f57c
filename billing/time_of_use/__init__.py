"""時間帯別契約: contract years, load by the hour, and compensation charges."""
