"""Permutations that keep a check matrix: all of them, or a group of translations."""
