"""The admin's pages for a parallel run and for what-if prices."""
