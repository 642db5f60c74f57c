"""The demo: sample data, and the processes that serve it."""
