"""Codes for a flat chip: boundaries, and patches of any convex shape."""
