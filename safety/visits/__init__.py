"""立ち入り: every call at a customer's door."""
