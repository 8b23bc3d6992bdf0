"""The anyon theory of a topological code, by two routes."""
