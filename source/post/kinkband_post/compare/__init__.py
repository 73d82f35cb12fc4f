"""Comparison with the export of a testing machine."""
