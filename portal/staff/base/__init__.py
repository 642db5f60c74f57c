"""What every feature of the admin is built from."""
