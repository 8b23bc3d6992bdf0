"""`Morphing`."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import stim

from tdn import limits
from tdn.circuits.chip import Chip
from tdn.circuits.couplers import coupler_graph
from tdn.circuits.hardware import Hardware, hardware_of
from tdn.circuits.layout import layout_of
from tdn.codes.centre import clashes_of
from tdn.codes.dropping import qubit_set
from tdn.codes.finite_checks import FiniteChecks
from tdn.codes.given import as_finite_checks
from tdn.distance.circuits.distance import CircuitDistance, CircuitProof
from tdn.distance.finding import require_logicals
from tdn.errors import InputError
from tdn.morphing.checks import Checks, Logicals, operators_of, rows_of, surviving_logicals
from tdn.morphing.judging import Judge
from tdn.morphing.memory import GATE_NAMES, Memory, roots_of
from tdn.morphing.rounds import (
    Operator,
    Round,
    Rounds,
    degree_of,
    depth_of,
    each_gate,
    track,
    undoing,
)
from tdn.morphing.text import as_circuit, read_round
from tdn.ring import gf2
from tdn.schedules.distance import distance_within, joined
from tdn.schedules.rounds import check_sites
from tdn.support.arguments import described, shorten
from tdn.support.clock import Clock, budgeted
from tdn.support.legible import legible
from tdn.support.workers import core_count

if TYPE_CHECKING:
    from os import PathLike
    from pathlib import Path

    import networkx

_PRINTED_ROUNDS = 8


class Morphing:
    """A circuit that measures the checks of a CSS code `block` without ancillas.

    Each of its `rounds` is a stim circuit or its text: layers of CX and CXSWAP with a TICK between
    them, and then M and MX on the qubits to which they take some checks. In an experiment those
    qubits are reset and the layers are undone, and then the next round follows. No gate uses the
    `dead` qubits. It goes wherever a `Schedule` of a memory experiment does.

    If the rounds lose a logical qubit or leave out a check, an `InputError` says so.

    >>> import tdn
    >>> block = tdn.from_matrices(stabilizers=["XXXX", "ZZZZ"])
    >>> rounds = ["CX 0 1 2 3\\nTICK\\nCX 0 2\\nMX 0", "CX 0 1 2 3\\nTICK\\nCX 1 3\\nM 3"]
    >>> tdn.Morphing(block, rounds)
    morphing circuit of [[4,2]] from matrices: 4 qubits, degree 2, 2 rounds of 6 steps
    """

    def __init__(self, block: Any, rounds: Iterable[Any], *, dead: Iterable[int] = ()) -> None:
        self._block = block = css_block(block)
        self._dead = qubit_set(dead, block.n, "the dead qubits")
        self._distance: CircuitDistance | None = None
        if isinstance(rounds, str | stim.Circuit) or not isinstance(rounds, Iterable):
            raise InputError(f"the rounds must be a list of circuits, not {described(rounds)}")
        working, read = frozenset(range(block.n)) - self._dead, []
        for number, given in enumerate(rounds):
            try:
                layers, roots = read_round(given, working)
            except InputError as error:
                raise InputError(f"round {number}: {error}") from None
            back = undoing(layers)
            ends = (Operator(basis, frozenset({root})) for root, basis in sorted(roots.items()))
            read.append((layers, [end._replace(qubits=track(end, back)[-1]) for end in ends]))
        if not 0 < len(read) <= limits.MAX_STEPS:
            raise InputError(f"it has {len(read):,} rounds, and needs 1 to {limits.MAX_STEPS:,}")
        self._checks = Checks((each for _, measured in read for each in measured), block.n)
        numbers = {operator: number for number, operator in enumerate(self._checks.operators)}
        self._rounds = [Round(own, frozenset(map(numbers.__getitem__, m))) for own, m in read]
        self._logicals = _checked_logicals(block, self._checks, self._dead)
        self._layout = layout_of(block, {gate.coupler for gate in each_gate(self._rounds)})
        points = {qubit: self._layout.points[qubit] for qubit in sorted(working)}
        self._memory = Memory(self._checks, self._rounds, points, self._places())

    @property
    def block(self) -> Any:
        """The code that its qubits hold between two rounds, with the dead ones."""
        return self._block

    @property
    def dead(self) -> list[int]:
        """The qubits of the block that it does without."""
        return sorted(self._dead)

    @property
    def qubits(self) -> int:
        """The number of qubits in all."""
        return self._block.n - len(self._dead)

    @property
    def rounds(self) -> list[stim.Circuit]:
        """The layers and the measurements of each round of a period."""
        return [as_circuit(own, roots_of(self._checks, own, m)) for own, m in self._rounds]

    @property
    def steps(self) -> int:
        """The time steps of its longest round: the layers twice, the measurement and the reset."""
        return 2 * depth_of(self._rounds) + 2

    @property
    def degree(self) -> int:
        """The most couplers that it needs on one qubit."""
        return degree_of(self._rounds, self._block.n)

    @property
    def gates(self) -> list[str]:
        """The names of the two-qubit gates that it has."""
        return sorted({GATE_NAMES[gate.swaps] for gate in each_gate(self._rounds)})

    @property
    def couplers(self) -> networkx.Graph:
        """A new graph of its qubits and couplers, as `tdn.couplers` gives for its circuits."""
        return coupler_graph(self._memory.coordinates, (g.coupler for g in each_gate(self._rounds)))

    @property
    def distance(self) -> CircuitDistance | None:
        """Its circuit distance, as the search or `find_distance` left it, or else None."""
        return self._distance

    def find_distance(
        self, *, seconds: float = 60.0, threads: int | None = None
    ) -> CircuitDistance:
        """Return the lesser `CircuitDistance` of its two memory experiments, and keep it.

        If two rounds take turns, every experiment has the distance of the shortest, which is the
        one that is proved. Otherwise it has d rounds, and at least two periods.
        """
        threads = core_count(threads, "threads")
        with budgeted(seconds, "find a first logical of so large a circuit") as given:
            clock, period, noise = Clock(given), len(self._rounds), hardware_of("uniform", 0.001)
            count = (
                1
                if period <= 2
                else max(2 * period, Judge(self._checks, self._logicals, 0).ceiling)
            )
            proofs = {b: CircuitProof.of(experiment_of(self, noise, count, b)) for b in "ZX"}
            self._distance = joined(distance_within(proofs, clock, threads), self._distance)
        return self._distance

    def save(self, path: str | PathLike[str]) -> Path:
        """Write it, with its code, as a TOML file that `tdn.load_schedule` reads."""
        from tdn.files.schedule_file import save_morphing

        return save_morphing(self, path)

    def _places(self) -> dict[Operator, tuple[int, ...]]:
        """A detector has the place of the block's check, or else one off the lattice."""
        own = [*self._checks.operators, *map(self._checks.product, self._checks.stabilizers)]
        places = {operator: (number, 0, 0, -1) for number, operator in enumerate(own)}
        sites = zip(
            operators_of(self._block.stabilizers), check_sites(self._block).tolist(), strict=True
        )
        return places | {operator: (i, j, 0, row) for operator, (row, i, j) in sites}

    @cached_property
    def digest(self) -> str:
        """A hash of its rounds, by which result files tell such circuits apart."""
        text = repr((self.dead, *map(str, self.rounds)))
        return hashlib.sha256(text.encode()).hexdigest()[:12]

    def __eq__(self, other: object) -> bool:
        return self.digest == other.digest if isinstance(other, Morphing) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        count, is_even = len(self._rounds), len({len(each.layers) for each in self._rounds}) == 1
        facts = [
            f"{self.qubits} qubits",
            f"degree {self.degree}",
            f"{count} round{'s' * (count > 1)} of {'' if is_even else 'up to '}{self.steps} steps",
        ]
        if (found := self._distance) is not None:
            facts.append(f"circuit distance {found} ({'proved' if found.proved else 'not proved'})")
        text = f"morphing circuit of {self._block.label}: {', '.join(facts)}"
        return legible(text.replace("distance d = ", "distance "))

    def __str__(self) -> str:
        lines = [repr(self)]
        for number, circuit in enumerate(self.rounds[:_PRINTED_ROUNDS]):
            steps = [step.split("\n") for step in str(circuit).split("\nTICK\n")]
            text = "; ".join(" and ".join(map(_counted, step)) for step in steps)
            lines.append(f"round {number}: {shorten(text, 300)}")
        if (more := len(self._rounds) - _PRINTED_ROUNDS) > 0:
            lines.append(f"and {more} more")
        return "\n".join(lines)


def _counted(line: str) -> str:
    name, *targets = line.split()
    return f"{len(targets) // (2 if name in GATE_NAMES.values() else 1)} {name}"


def css_block(value: Any) -> FiniteChecks:
    """Return a finite CSS code that has logicals, with or without gauge qubits."""
    block = as_finite_checks(value)
    if not block.is_css:
        raise InputError(
            f"a morphing circuit is for a CSS code, and {block.label} is none; tdn.best_schedule "
            "gives any stabilizer code a circuit with ancillas"
        )
    require_logicals(block, "circuit to judge")
    return block


def _checked_logicals(block: FiniteChecks, checks: Checks, dead: frozenset[int]) -> Logicals:
    """Return those that the circuit keeps. It must measure each stabilizer that it leaves whole."""
    if (logicals := surviving_logicals(block, checks.rows, dead)) is None:
        raise InputError(f"these rounds, or the dead qubits, lose a logical qubit of {block.label}")
    whole = [each for each in operators_of(block.stabilizers) if each.qubits.isdisjoint(dead)]
    rows, span = rows_of(whole, block.n), gf2.Span(gf2.to_ints(checks.rows))
    is_gauge = clashes_of(rows, checks.rows).getnnz(axis=1) > 0
    for operator, row, clashes in zip(whole, gf2.to_ints(rows), is_gauge, strict=True):
        if not clashes and row not in span:
            raise InputError(
                f"no round measures the {operator.basis} check on the qubits "
                f"{shorten(sorted(operator.qubits), 200)}"
            )
    return logicals


def experiment_of(morphing: Morphing, hardware: Hardware, count: int, basis: str) -> stim.Circuit:
    """Return the circuit that keeps the logicals of a basis for so many rounds."""
    rows = morphing._logicals[basis]
    logicals = [Operator(basis, frozenset(np.flatnonzero(row).tolist())) for row in rows]
    return morphing._memory.circuit(logicals, hardware, count)


def rounds_of(morphing: Morphing) -> Rounds:
    """Return its rounds as the search has them."""
    return morphing._rounds


def morphing_chip(morphing: Morphing) -> Chip:
    """Return its qubits and couplers, in a layout that has the dead qubits too."""
    return Chip(morphing.couplers, morphing._layout)
