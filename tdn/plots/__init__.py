"""Pictures. Each function draws on `ax`, or on a new figure, and returns the matplotlib axes."""

from tdn.plots.plane import sizes, stabilizers, strings
from tdn.plots.symmetries import graph, logicals, symmetry

__all__ = ["graph", "logicals", "sizes", "stabilizers", "strings", "symmetry"]
