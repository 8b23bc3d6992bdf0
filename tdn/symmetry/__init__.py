"""Symmetries, and the logical operators and graphs that come from them."""
