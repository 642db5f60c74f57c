"""What staff enter each month: fuel prices, subsidies and heat values."""
