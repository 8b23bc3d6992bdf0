"""Code files in, matrices out."""
