"""The audit's findings, and the tasks that put them right."""
