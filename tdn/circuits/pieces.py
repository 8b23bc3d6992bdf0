"""A piece is a stretch of noiseless circuit, with the flows that it declares.

A *flow* says that a Pauli operator before the piece, times some of its results, is another one
after it (arXiv:2302.02192). Signs are left out. Pieces know nothing of each other: they meet at
*ports*.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from tdn.circuits.operations import Operation, Record
from tdn.paulis import LETTERS
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Sparse

# It has the column 2q for an X on the qubit q, and 2q + 1 for a Z. A product is then a XOR.
Columns = frozenset[int]
IDENTITY: Columns = frozenset()


class Port(NamedTuple):
    """An `operator` between two pieces. Its `name` tells a repeated check from its twin."""

    name: Hashable
    operator: Columns = IDENTITY


class Flow(NamedTuple):
    """The product of the `inputs`, and of the piece's own results `records`, is the `output`.

    detector: its coordinates, if the flow ends here and is one.
    observable: the one that takes all its results so far. Either gets the `tag`.
    is_random: whether its value is a random outcome or a byproduct, which no operator fixes. It
        is the one kind that stim cannot verify.
    """

    inputs: tuple[Port, ...] = ()
    records: Sequence[int] = ()
    output: Port | None = None
    detector: tuple[float, ...] | None = None
    observable: int | None = None
    tag: str = ""
    is_random: bool = False


class Piece(NamedTuple):
    """The `operations` on the qubits that have `coordinates`, and their `flows`.

    A port that no flow takes in passes the piece unchanged, unless it is `lost` there.
    unknown: ports that it gives without a value. A detector that needs one is left out.
    ends_round: whether the detectors after it are in the next round.
    """

    operations: Sequence[Operation]
    flows: Sequence[Flow] = ()
    coordinates: Mapping[int, tuple[float, ...]] = {}
    lost: Sequence[Port] = ()
    unknown: Sequence[Port] = ()
    ends_round: bool = False


def product(operators: Iterable[Columns]) -> Columns:
    """Return the product of operators, without its sign."""
    columns = set[int]()
    for operator in operators:
        columns ^= operator
    return frozenset(columns)


def columns_of(rows: Bits | Sparse, qubits: Any = None) -> list[Columns]:
    """Return rows [X | Z] as operators on these qubits, which by default are the first."""
    rows = gf2.mod2(rows)
    is_z, places = divmod(rows.indices, max(rows.shape[1] // 2, 1))
    columns = (2 * (places if qubits is None else qubits[places]) + is_z).tolist()
    starts = rows.indptr.tolist()
    return [frozenset(columns[a:b]) for a, b in pairwise(starts)]


def support_of(operator: Columns) -> list[int]:
    """Return the qubits of an operator in rising order."""
    return sorted({column >> 1 for column in operator})


def factors(operator: Columns) -> list[tuple[str, int]]:
    """Return the letter on each of those qubits."""
    numbers = (((2 * q in operator) + 2 * (2 * q + 1 in operator), q) for q in support_of(operator))
    return [(LETTERS[number], qubit) for number, qubit in numbers]


def as_word(operator: Columns) -> str:
    """Return an operator as stim writes it, such as "X0*Z1"."""
    return "*".join(f"{letter}{qubit}" for letter, qubit in factors(operator))


def feedback(corrections: Iterable[Columns], first: int = 0) -> list[Operation]:
    """Return the gates that apply each correction if its result is 1, from `first` on."""
    return [
        Operation(f"C{letter}", [Record(number), qubit])
        for number, correction in enumerate(corrections, start=first)
        for letter, qubit in factors(correction)
    ]


def ports_of(kind: str, rows: Bits | Sparse, qubits: Any = None) -> list[Port]:
    """Return a port for each row [X | Z], named by this kind and its number."""
    return [Port((kind, number), own) for number, own in enumerate(columns_of(rows, qubits))]


def carrying(kind: str, before: Bits | Sparse, after: Bits | Sparse) -> list[Flow]:
    """Return the flows that take rows [X | Z] to others, with no results."""
    ends = zip(ports_of(kind, before), ports_of(kind, after), strict=True)
    return [Flow((start,), (), end) for start, end in ends]


def unplaced(count: int) -> dict[int, tuple[float, ...]]:
    """Return the `coordinates` of a piece whose qubits have none."""
    return dict.fromkeys(range(count), ())


class Products:
    """Finds which of some `ports` multiply to an operator."""

    def __init__(self, ports: Sequence[Port]) -> None:
        self._ports = ports
        self._span = gf2.relations(_packed(port.operator) for port in ports)[0]

    def giving(self, operator: Columns) -> tuple[Port, ...]:
        """Return such ports. The operator must be a product of them."""
        rest, chosen = self._span.reduce(_packed(operator))
        assert not rest, "the operator is no product of these ports"
        return tuple(self._ports[number] for number in gf2.set_bits(chosen))


def _packed(operator: Columns) -> int:
    return sum(1 << column for column in operator)
