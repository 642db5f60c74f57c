"""Coming from another system: what was owed and used, and a parallel run."""
