"""What a bill is made from: readings, prices, plans and contract years, as they are stored."""
