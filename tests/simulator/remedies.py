"""The findings that are work left undone, and how the office does that work.

Any other finding is a fault, and so is one of these that its next step does not clear.
"""

REMEDIES = {}
