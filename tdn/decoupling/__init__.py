"""Clifford circuits that take a topological code to toric codes and ancillas."""
