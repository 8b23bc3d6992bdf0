"""Measurements of whole operators without noise, for the ends of an experiment."""

from collections.abc import Iterable, Mapping, Sequence

from tdn.circuits.operations import NOISELESS, TICK, Operation
from tdn.circuits.pieces import Columns, Flow, Piece, as_word, support_of


def in_disjoint_layers(operators: Iterable[Columns]) -> list[list[int]]:
    """Return their numbers in layers that use no qubit twice. The identity is in none."""
    layers: list[tuple[set[int], list[int]]] = []
    for number, qubits in enumerate(map(support_of, operators)):
        if not qubits:
            continue
        if not (layer := next((each for each in layers if each[0].isdisjoint(qubits)), None)):
            layers.append(layer := (set(), []))
        layer[0].update(qubits)
        layer[1].append(number)
    return [numbers for _, numbers in layers]


def measurements(
    flows: Sequence[Flow],
    coordinates: Mapping[int, tuple[float, ...]],
    opening: Sequence[Operation] = (),
) -> list[Piece]:
    """Return pieces that measure for each flow its output, or else its first input."""
    operators, pieces = [(flow.output or flow.inputs[0]).operator for flow in flows], list[Piece]()
    for layer in in_disjoint_layers(operators):
        products = Operation("MPP", [as_word(operators[n]) for n in layer], tag=NOISELESS)
        own = [flows[number]._replace(records=[place]) for place, number in enumerate(layer)]
        pieces.append(Piece([*([TICK] if pieces else opening), products], own, coordinates))
    return pieces
