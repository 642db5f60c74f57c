"""The admin's pages for leaks, gas works and gas quality."""
