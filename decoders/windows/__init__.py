"""Sliding windows: a long experiment as rounds, and how each run of them is decoded."""
