"""The admin: one folder a feature, on `base`."""
