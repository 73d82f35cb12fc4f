"""Measured load curves, and their comparison with simulated ones."""
