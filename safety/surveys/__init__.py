"""消費機器調査: appliances, and what was found wrong with them."""
