"""Bounds on the distance of a finite code."""
