"""Visits, surveys and inspections belong in this layer, above billing. It has no models."""
