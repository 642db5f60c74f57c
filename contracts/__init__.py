"""Supply terms, and who is supplied where under them."""
