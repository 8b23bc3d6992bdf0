"""Choosing symmetry graphs, and matching on them."""
