"""Turns the mesh files of other programs into a deck that the solver reads."""
