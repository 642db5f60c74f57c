"""Speed, measured through the real commands. See docs/performance.md."""
