"""The search for the best two-block codes, and the table of its results."""
