"""Convergence and parameter studies."""
