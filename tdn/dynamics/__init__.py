"""Checks that are measured in turn: Floquet codes, and the circuits of subsystem codes."""
