"""Reads the tables that laboratory software exports, as they were saved."""
