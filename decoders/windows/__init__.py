"""Sliding windows: a long experiment as rounds, and how each stretch of them is decoded."""
