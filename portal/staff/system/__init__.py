"""The day's work, restores, holidays and postcodes."""
