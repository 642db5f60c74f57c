"""Fuel prices, subsidies and heat values."""
