"""Tables as offices save them, read and written in one place."""
