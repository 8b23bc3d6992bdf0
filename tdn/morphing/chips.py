"""The chip of whatever a user may give for one."""

from typing import Any

import networkx
import stim

from tdn.circuits.chip import Chip
from tdn.circuits.couplers import coupler_graph, couplers
from tdn.codes.given import as_block
from tdn.errors import InputError
from tdn.morphing.value import Morphing, morphing_chip
from tdn.schedules.schedule import Schedule
from tdn.support.arguments import whole


def chip_of(given: Any) -> Chip:
    """Return that of a circuit of any kind, or of a graph. A code has an ancilla for each check."""
    if isinstance(given, Morphing):
        return morphing_chip(given)
    if isinstance(given, stim.Circuit):
        return Chip(couplers(given))
    if isinstance(given, networkx.Graph):
        points = {whole(q, "each qubit of the graph"): _point(at) for q, at in given.nodes("pos")}
        return Chip(coupler_graph(points, (edge for edge in given.edges() if edge[0] != edge[1])))
    return Chip.with_ancillas(given.block if isinstance(given, Schedule) else as_block(given))


def _point(given: Any) -> tuple[float, ...]:
    try:
        return () if given is None else tuple(map(float, given))
    except (TypeError, ValueError):
        raise InputError("the attribute pos of a qubit must be two numbers") from None
