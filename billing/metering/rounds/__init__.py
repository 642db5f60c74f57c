"""Each month's meter reading, district by district."""
