"""Months of a retailer's life on real processes that keep failing. See docs/performance.md."""
