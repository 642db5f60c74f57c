"""What every request passes through, and what any page may answer with."""
