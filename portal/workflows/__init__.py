"""The few operations that span apps."""
