"""What is still owed, and what paying late has cost."""
