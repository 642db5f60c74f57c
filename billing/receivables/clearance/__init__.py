"""Whether an act on someone's gas or money may go ahead now, and why not."""
