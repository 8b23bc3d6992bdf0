"""The faults of a morphing circuit without a time axis.

Each is pulled back to the code between two rounds. That leaves one fault for each qubit and at most
one for each gate, its *hook*. The circuit's distance is no less than theirs, and with two rounds it
is the same, since every fault can then happen between the same two measurements (arXiv:2604.09797).
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import xor
from typing import NamedTuple

import numpy as np

from tdn.distance.circuits.model import BasisSystem
from tdn.faults.bases import Basis
from tdn.faults.system import FaultSystem
from tdn.morphing.checks import Checks, Logicals
from tdn.morphing.rounds import Gate, Operator, Rounds, gates_of, track, undoing
from tdn.ring import gf2
from tdn.ring.gf2 import Floats, Ints
from tdn.support.clock import heeding

# In units of p, under uniform noise: the chance of an error of one basis on an idle qubit, and of
# each of the three such errors after a gate.
_IDLE, _GATE = 2 / 3, 4 / 15


class Hook(NamedTuple):
    """An error of a `basis` on both qubits of a `gate`, before its `layer` of a `round`."""

    round: int
    layer: int
    gate: Gate
    basis: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Errors(BasisSystem):
    """The errors of one basis.

    effects: of each fault, as `Effects` has them, and so the same in any circuit.
    rates: of each fault in a period, in units of p.
    hooks: one for each fault, or None for an error on one qubit of the code.
    """

    effects: Sequence[int]
    rates: Floats
    hooks: Sequence[Hook | None]


class Effects:
    """What errors flip, as integers with a bit for each stabilizer and then for each logical."""

    def __init__(self, checks: Checks, logicals: Logicals) -> None:
        self._of_qubits, self._detectors = dict[str, list[int]](), dict[str, int]()
        self._k, stabilizers = len(logicals["X"]), list(map(checks.product, checks.stabilizers))
        for basis, other in "XZ", "ZX":
            seeing = [each.qubits for each in stabilizers if each.basis == other]
            effects = [flips << len(seeing) for flips in gf2.to_ints(logicals[other].T)]
            for number, qubits in enumerate(seeing):
                for qubit in qubits:
                    effects[qubit] |= 1 << number
            self._of_qubits[basis], self._detectors[basis] = effects, len(seeing)

    def of(self, hook: Hook, rounds: Rounds) -> int:
        """Return the effect of one hook."""
        error = Operator(hook.basis, frozenset(hook.gate[:2]))
        qubits = track(error, undoing(rounds[hook.round].layers[: hook.layer]))[-1]
        return reduce(xor, (self._of_qubits[hook.basis][qubit] for qubit in qubits))

    def errors(self, rounds: Rounds, basis: str, moves: Sequence[Ints] = ()) -> Errors:
        """Return the fault system. The `moves` of the qubits must keep the rounds."""
        start = self._of_qubits[basis]
        rates = defaultdict[int, float](float, dict.fromkeys(start, 0.0))
        hooks, history = dict[int, Hook | None].fromkeys(start), [start]
        for number, (layers, _) in enumerate(rounds):
            effects = start
            for time, layer in heeding(enumerate(layers)):
                effects = list(effects)
                for gate in gates_of(layer):
                    source, sink = gate.ends(basis)
                    both = effects[source] ^ effects[sink]
                    hooks.setdefault(both, Hook(number, time, gate, basis))
                    # Each layer is done and undone.
                    for effect in effects[source], effects[sink], both:
                        rates[effect] += 2 * _GATE
                    pair = (effects[sink], both) if gate.swaps else (both, effects[sink])
                    effects[source], effects[sink] = pair
                history.append(effects)
                for qubit, effect in enumerate(effects):
                    rates[effect] += 2 * _IDLE * (qubit not in layer)
            for effect in effects:
                rates[effect] += 2 * _IDLE
        kept = [effect for effect in hooks if effect]
        return self._system(basis, kept, _permutations(kept, history, moves), rates, hooks)

    def _system(
        self,
        basis: str,
        effects: list[int],
        automorphisms: list[Ints],
        rates: dict[int, float],
        hooks: dict[int, Hook | None],
    ) -> Errors:
        count, every = self._detectors[basis], np.arange(len(effects))
        columns = gf2.from_columns(heeding(effects), count + self._k)
        parts = columns[:count], columns[count:], np.ones(len(effects), np.int64)
        return Errors(
            *parts,
            automorphisms=automorphisms,
            groups=np.arange(count),
            basis=Basis(np.arange(count), every, every),
            own=FaultSystem(*parts),
            effects=effects,
            rates=np.array([rates[effect] for effect in effects]),
            hooks=[hooks[effect] for effect in effects],
        )


def _permutations(
    effects: list[int], history: list[list[int]], moves: Sequence[Ints]
) -> list[Ints]:
    """Return moves of the qubits as those of the faults, which are each on one qubit sometime."""
    if not moves:
        return []
    numbers = {effect: number for number, effect in enumerate(effects)}
    faults = np.array([[numbers.get(effect, -1) for effect in row] for row in history])
    found = [np.zeros(len(effects) + 1, np.int64) for _ in moves]
    for images, move in zip(found, moves, strict=True):
        images[faults] = faults[:, move]
    return [images[:-1] for images in found]
