"""Displacement fields from digital image correlation, beside simulated ones."""
