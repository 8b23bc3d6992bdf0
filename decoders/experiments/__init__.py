"""Sampled and exhaustive experiments, and their result files."""
