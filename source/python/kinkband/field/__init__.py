"""Turns arrays and images into tables of points."""
