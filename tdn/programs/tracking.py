"""Clifford gates in software: what a logical circuit leaves for the blocks to measure.

The circuit's state is U·F times that of the blocks' logical qubits. U is the Clifford of all gates
so far, and F is a Pauli operator that depends on earlier outcomes. So a measurement of P becomes
one of U†PU, whose outcome F may flip.

A *parity* is an integer. Its bit 0 is a constant, and its bit j + 1 stands for outcome j.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import stim

from tdn.circuits.composer import lookback_of
from tdn.circuits.operations import (
    FEEDBACK,
    GATE,
    MEASUREMENT,
    PADDING,
    PAIR_GATE,
    PRODUCT,
    RESET,
    Operation,
    factors_of,
    feedback_of,
)
from tdn.errors import InputError
from tdn.paulis import conjugate, from_stim
from tdn.ring.gf2 import Bits
from tdn.support.clock import heeding

ONE = 1
_EXCHANGING = {"XZ": "H", "XY": "H_XY", "YZ": "H_YZ"}


class Request(NamedTuple):
    """The measurement of a `logical`, a row [X | Z] on the blocks' logical qubits.

    is_last: whether it is of a single qubit of the circuit, which nothing uses afterwards.
    is_for_reset: whether the circuit does not see its outcome.
    """

    logical: Bits
    is_last: bool = False
    is_for_reset: bool = False


class _Eigenstate(NamedTuple):
    """A qubit's Pauli of this `letter` has the value of a `parity`."""

    letter: str
    parity: int


class Tracker:
    """Follows a circuit whose qubit q is prepared in the basis `bases[q]`.

    requests: one for each outcome.
    detectors, observables: the circuit's own as parities, and the `tags` of the latter.
    openings: for each qubit that is used, the basis of its state before its first use.
    """

    def __init__(self, operations: Iterable[Operation], bases: Sequence[str]) -> None:
        self.requests, self.openings = list[Request](), dict[int, str]()
        self.detectors, self.observables = list[int](), defaultdict[int, int](int)
        self.tags = dict[int, str]()
        self._inverse, self._results = stim.Tableau(len(bases)), list[int]()
        # For X̄₀ … and then Z̄₀ …, the parity that says whether F anticommutes with it.
        self._flips = [0] * (2 * len(bases))
        self._known = {qubit: _Eigenstate(basis, 0) for qubit, basis in enumerate(bases)}
        self._since_use = defaultdict[int, list[int]](list)
        for qubit in range(len(bases)):
            self._reset(qubit, "Z")
        for operation in heeding(operations):
            self._follow(operation)

    def _follow(self, operation: Operation) -> None:
        kind, name = operation.kind, operation.name
        if name == "DETECTOR":
            self.detectors.append(self._named(operation.targets))
        elif name == "OBSERVABLE_INCLUDE":
            self.observables[index := int(operation.arguments[0])] ^= self._named(operation.targets)
            self.tags[index] = operation.tag or self.tags.get(index, "")
        elif kind == FEEDBACK:
            bit, letter, qubit = feedback_of(name, operation.targets)
            if qubit is not None:
                self._apply_if(self._named([bit]), letter, qubit)
        elif kind in (GATE, PAIR_GATE):
            for qubits in operation.groups:
                self._gate(name, qubits)
        elif kind in (MEASUREMENT, PRODUCT, RESET):
            for group in operation.groups:
                self._collapse(operation, *factors_of(name, group))
        else:
            self._results += operation.targets if kind == PADDING else [0] * operation.results

    def _named(self, targets: Iterable[Any]) -> int:
        parity = 0
        for back in filter(None, map(lookback_of, targets)):
            if back > len(self._results):
                raise InputError("the circuit names a result from before its first measurement")
            parity ^= self._results[-back]
        return parity

    def _use(self, qubit: int) -> None:
        if qubit not in self.openings:
            self.openings[qubit] = self._known[qubit].letter
        for number in self._since_use.pop(qubit, ()):
            self.requests[number] = self.requests[number]._replace(is_last=False)

    def _gate(self, name: str, qubits: Sequence[int]) -> None:
        self._inverse.prepend(_inverse_of(name), qubits)
        if len(qubits) > 1:
            for qubit in qubits:
                self._use(qubit)
                self._known.pop(qubit, None)
        elif state := self._known.get(qubits[0]):
            image = str(stim.PauliString(state.letter).after(stim.Circuit(f"{name} 0")))
            self._known[qubits[0]] = _Eigenstate(image[1], state.parity ^ (image[0] == "-"))

    def _on_blocks(self, factors: Iterable[tuple[str, int]]) -> stim.PauliString:
        """Return U†PU."""
        operator = stim.PauliString(len(self._inverse))
        for letter, qubit in factors:
            operator *= getattr(self._inverse, f"{letter.lower()}_output")(qubit)
        return operator

    def _apply_if(self, parity: int, letter: str, qubit: int) -> None:
        for row in np.flatnonzero(conjugate(from_stim(self._on_blocks([(letter, qubit)])))):
            self._flips[row] ^= parity
        if (state := self._known.get(qubit)) and state.letter != letter:
            self._known[qubit] = state._replace(parity=state.parity ^ parity)

    def _collapse(
        self, operation: Operation, factors: list[tuple[str, int]], is_negated: bool
    ) -> None:
        if operation.kind != RESET:
            for _, qubit in factors:
                self._use(qubit)
            parity = self._measure(factors, is_single=operation.kind == MEASUREMENT)
            self._results.append(parity ^ is_negated)
        if "R" in operation.name:
            self._reset(factors[0][1], factors[0][0])

    def _measure(
        self, factors: list[tuple[str, int]], is_single: bool, is_for_reset: bool = False
    ) -> int:
        operator = self._on_blocks(factors)
        if operator.sign.imag:
            word = "*".join(f"{letter}{qubit}" for letter, qubit in factors)
            raise InputError(f"{word} is not Hermitian, so it cannot be measured")
        parity, logical = int(operator.sign.real < 0), from_stim(operator)
        if not logical.any():
            return parity
        if is_single:
            self._since_use[factors[0][1]].append(len(self.requests))
        self.requests.append(Request(logical, is_single, is_for_reset))
        parity ^= ONE << len(self.requests)
        for row in np.flatnonzero(logical):
            parity ^= self._flips[row]
        for letter, qubit in factors:
            if qubit in self._known and self._known[qubit].letter != letter:
                del self._known[qubit]
        if len(factors) == 1:
            self._known[factors[0][1]] = _Eigenstate(factors[0][0], parity)
        return parity

    def _reset(self, qubit: int, letter: str) -> None:
        """A qubit in a known state needs no measurement: gates take it to the new one."""
        if qubit not in self._known:
            self._measure([(letter, qubit)], is_single=True, is_for_reset=True)
        if (old := self._known[qubit].letter) != letter:
            self._gate(_EXCHANGING["".join(sorted(old + letter))], [qubit])
        self._apply_if(self._known[qubit].parity, "Z" if letter == "X" else "X", qubit)


@cache
def _inverse_of(name: str) -> stim.Tableau:
    return stim.Tableau.from_named_gate(name).inverse()
