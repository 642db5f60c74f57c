"""Bills, slips, receipts and letters, in words and on paper."""
