"""`couplers`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import stim

from tdn.circuits.operations import (
    ANNOTATION,
    CHANNEL,
    NOISELESS,
    PAIR_GATE,
    PRODUCT,
    RESET,
    ROTATION,
    Operation,
    each_operation,
    operations_of,
    qubits_in,
)

if TYPE_CHECKING:
    import networkx


def coupler_graph(
    points: Mapping[int, Sequence[float]], pairs: Iterable[Iterable[int]]
) -> networkx.Graph:
    """Return the graph of some qubits. One with a point has the attribute `pos`."""
    import networkx

    graph = networkx.Graph()
    for qubit, point in sorted(points.items()):
        graph.add_node(qubit, **({"pos": tuple(map(float, [*point, 0][:2]))} if point else {}))
    graph.add_edges_from(sorted({tuple(sorted(pair)) for pair in pairs}))
    return graph


def couplers(circuit: stim.Circuit) -> networkx.Graph:
    """Return a networkx graph of a circuit's qubits, with an edge for each coupler that it needs.

    Two qubits need one if they share a gate, or are measured as a pair. A longer product of Paulis
    is no operation of a chip, and neither is one with the tag "noiseless", so those add no edges. A
    qubit with coordinates has its first two as the attribute `pos`.

    >>> import stim, tdn
    >>> graph = tdn.couplers(stim.Circuit("CX 0 1 2 1\\nMZZ 2 3\\nM 4"))
    >>> list(graph.edges), len(graph), max(degree for _, degree in graph.degree)
    ([(0, 1), (1, 2), (2, 3)], 5, 2)
    """
    operations = list(each_operation(operations_of(circuit)))
    used = {q for each in operations if each.kind not in (ANNOTATION, CHANNEL) for q in each.qubits}
    spares = _spares(operations)
    points = circuit.get_final_qubit_coordinates()
    pairs = _pairs(operations, spares)
    return coupler_graph({qubit: points.get(qubit, ()) for qubit in used - spares}, pairs)


def _spares(operations: list[Operation]) -> set[int]:
    """Return the qubits by which the noise of em3 spoils results, which no chip has.

    Such a qubit is only ever reset, and measured as the last factor of a product of three.
    """
    lasts, others = set[int](), set[int]()
    for operation in operations:
        if operation.kind == PRODUCT:
            for qubits in map(qubits_in, operation.groups):
                lasts.update(qubits[2:3] if len(qubits) == 3 else ())
                others.update(qubits[:2] if len(qubits) == 3 else qubits)
        elif operation.kind not in (ANNOTATION, CHANNEL, RESET):
            others.update(operation.qubits)
    return lasts - others if any(each.name == "E" for each in operations) else set()


def _pairs(operations: list[Operation], spares: set[int]) -> Iterator[set[int]]:
    for operation in operations:
        if operation.kind in (PAIR_GATE, PRODUCT, ROTATION) and operation.tag != NOISELESS:
            supports = (set(qubits_in(group)) - spares for group in operation.groups)
            yield from (qubits for qubits in supports if len(qubits) == 2)
