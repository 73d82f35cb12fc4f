"""Starts the solver, for one run or for many."""
