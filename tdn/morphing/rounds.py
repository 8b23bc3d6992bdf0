"""The rounds of a morphing circuit, and what their gates do to an X or a Z operator.

A round *contracts* some checks: its layers of gates take each to a single qubit, its *root*. The
roots are measured and reset, and the layers are undone (arXiv:2302.02192, 2407.16336).
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

# Its two qubits in rising order.
Coupler = tuple[int, int]


class Gate(NamedTuple):
    """A CX, after which the two qubits change places if it `swaps`."""

    control: int
    target: int
    swaps: bool = False

    def ends(self, basis: str) -> tuple[int, int]:
        """Return the qubit from which a Pauli of this basis spreads, and the other."""
        return (self.control, self.target) if basis == "X" else (self.target, self.control)

    @property
    def coupler(self) -> Coupler:
        """The one that it needs."""
        return min(self.control, self.target), max(self.control, self.target)

    @property
    def inverse(self) -> "Gate":
        """The gate that undoes it."""
        return Gate(self.target, self.control, True) if self.swaps else self


class Operator(NamedTuple):
    """An X or a Z, as its `basis` says, on each of some `qubits`."""

    basis: str
    qubits: frozenset[int]


# Each gate stands under both its qubits.
Layer = Mapping[int, Gate]


class Round(NamedTuple):
    """Its `layers`, and the numbers of the checks that it has `measured`."""

    layers: Sequence[Layer]
    measured: frozenset[int] = frozenset()


Rounds = Sequence[Round]


def layer_of(gates: Iterable[Gate]) -> Layer:
    """Return the layer of some gates on different qubits."""
    return {qubit: gate for gate in gates for qubit in gate[:2]}


def gates_of(layer: Layer) -> list[Gate]:
    """Return each gate once, in the order of the controls."""
    return sorted(gate for qubit, gate in layer.items() if qubit == gate.control)


def each_gate(rounds: Rounds) -> Iterator[Gate]:
    """Yield the gates of all layers."""
    return (gate for each in rounds for layer in each.layers for gate in gates_of(layer))


def undoing(layers: Sequence[Layer]) -> list[Layer]:
    """Return the layers that undo these."""
    return [{qubit: gate.inverse for qubit, gate in layer.items()} for layer in reversed(layers)]


def track(operator: Operator, layers: Sequence[Layer]) -> list[frozenset[int]]:
    """Return the qubits of an operator at the start, and after each layer."""
    found, is_x = [operator.qubits], operator.basis == "X"
    for layer in layers:
        after = set[int]()
        for qubit in found[-1]:
            if (gate := layer.get(qubit)) is None:
                after.add(qubit)
            elif (qubit == gate.control) == is_x:
                after ^= {gate.control, gate.target}
            else:
                after ^= {gate.control + gate.target - qubit if gate.swaps else qubit}
        found.append(frozenset(after))
    return found


def contracted(operators: Sequence[Operator], layers: Sequence[Layer]) -> frozenset[int]:
    """Return the numbers of the operators that end on one qubit."""
    return frozenset(n for n, each in enumerate(operators) if len(track(each, layers)[-1]) == 1)


def neighbours_in(rounds: Rounds, n: int) -> list[set[int]]:
    """Return for each qubit those with which it has a gate."""
    return neighbours_of((gate.coupler for gate in each_gate(rounds)), n)


def neighbours_of(couplers: Iterable[tuple[int, int]], n: int) -> list[set[int]]:
    """Return for each qubit those to which it is coupled."""
    found = [set[int]() for _ in range(n)]
    for one, other in couplers:
        found[one].add(other)
        found[other].add(one)
    return found


def degree_of(rounds: Rounds, n: int) -> int:
    """Return the most couplers that they need on one qubit."""
    return max(map(len, neighbours_in(rounds, n)))


def depth_of(rounds: Rounds) -> int:
    """Return the most layers of a round."""
    return max(len(each.layers) for each in rounds)


def pruned(rounds: Rounds, operators: Sequence[Operator]) -> Rounds:
    """Return them without the gates that change no check which their round measures."""
    found = []
    for layers, measured in rounds:
        needed = [set[Gate]() for _ in layers]
        for operator in (operators[check] for check in measured):
            for layer, qubits, own in zip(layers, track(operator, layers), needed, strict=False):
                gates = (layer[qubit] for qubit in qubits if qubit in layer)
                own.update(g for g in gates if g.swaps or g.ends(operator.basis)[0] in qubits)
        found.append(Round(list(map(layer_of, needed)), measured))
    return found


def compacted(rounds: Rounds) -> Rounds:
    """Return them with every gate as early as it can be, and without rounds that do nothing."""
    found = []
    for layers, measured in rounds:
        early, next_free = list[list[Gate]](), dict[int, int]()
        for gate in each_gate([Round(layers)]):
            time = max(next_free.get(qubit, 0) for qubit in gate[:2])
            if time == len(early):
                early.append([])
            early[time].append(gate)
            next_free |= dict.fromkeys(gate[:2], time + 1)
        found.append(Round(list(map(layer_of, early)), measured))
    return [each for each in found if each.measured]


def without_swaps(rounds: Rounds) -> Rounds:
    """Return them with two CX for each CXSWAP. Those have the same faults on the same coupler."""

    def halves(layer: Layer) -> list[Layer]:
        swaps = [gate for gate in gates_of(layer) if gate.swaps]
        first = [Gate(t, c) if swapping else Gate(c, t) for c, t, swapping in gates_of(layer)]
        return [layer_of(first), layer_of(Gate(c, t) for c, t, _ in swaps)]

    return compacted([Round([x for each in own for x in halves(each)], m) for own, m in rounds])
