"""Cards, through Stripe."""
