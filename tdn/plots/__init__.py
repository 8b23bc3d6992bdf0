"""Pictures. A function with `ax` draws there, or on a new figure, and returns the axes."""

from tdn.plots.chips import couplers
from tdn.plots.decoupled import decoupling
from tdn.plots.gauges import rounds
from tdn.plots.measurements import measurement
from tdn.plots.merits import merits
from tdn.plots.patches import patch
from tdn.plots.plane import sizes, stabilizers, strings
from tdn.plots.schedules import schedule
from tdn.plots.symmetries import graph, logicals, symmetry

__all__ = [
    "couplers",
    "decoupling",
    "graph",
    "logicals",
    "measurement",
    "merits",
    "patch",
    "rounds",
    "schedule",
    "sizes",
    "stabilizers",
    "strings",
    "symmetry",
]
