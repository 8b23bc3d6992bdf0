"""Codes for a flat chip: boundaries, patches of any convex shape, and the smallest patches."""
