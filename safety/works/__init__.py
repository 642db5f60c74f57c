"""ガス工事, from application to settlement."""
