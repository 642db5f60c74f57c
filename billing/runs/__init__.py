"""Load, measure, price, and issue or hold: for one contract, or a million in chunks."""
