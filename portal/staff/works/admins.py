"""The lists of leaks, gas works and gas quality."""
