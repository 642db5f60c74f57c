"""What a request sets off in billing and safety. Its own rules are in `contracts.requests`."""
