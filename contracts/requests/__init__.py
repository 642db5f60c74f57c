"""What each request means: its checks, dates and states, and its changes to the contract."""
