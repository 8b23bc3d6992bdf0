"""The one-qubit Clifford gates that a compiled circuit still owes, which are its qubits' frames.

The state of the given circuit is that of the compiled one with each frame applied. A frame goes by
stim's name for its gate. It is paid only where a native operation cannot do without.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
import stim

from tdn.ring import gf2

# One of each way to permute X, Y and Z. A frame that is paid leaves the first of them that serves.
_PERMUTATIONS = "I", "H", "H_YZ", "H_XY", "C_XYZ", "C_ZYX"
# Up to one-qubit gates, a gate on two is nothing, a CZ, an iSWAP or a SWAP. These are the ranks of
# what it keeps on its first qubit and of what it takes to the second.
_CLASSES = (2, 0), (2, 1), (1, 2), (0, 2)
# How many native gates each class takes.
NATIVE_COUNTS = {"CZ": (0, 1, 2, 3), "CX": (0, 1, 2, 3), "ISWAP": (0, 2, 1, 3)}
Pair = tuple[str, str]


@cache
def _tableau(name: str) -> stim.Tableau:
    return stim.Tableau.from_named_gate(name)


@cache
def _names() -> dict[str, str]:
    gates = (g for g in stim.gate_data().values() if g.is_unitary and g.is_single_qubit_gate)
    return {str(gate.tableau): gate.name for gate in gates}


@cache
def then(first: str, second: str) -> str:
    """Return the gate that is these two in turn."""
    return _names()[str(_tableau(first).then(_tableau(second)))]


@cache
def inverse(name: str) -> str:
    """Return the gate that undoes this one."""
    return _names()[str(_tableau(name).inverse())]


@cache
def seen_through(frame: str, letter: str) -> tuple[str, bool]:
    """Return a Pauli of the given circuit as one of the compiled, and whether it is negated."""
    image = _tableau(frame).inverse()(stim.PauliString(letter))
    return "_XYZ"[image[0]], image.sign == -1


def _payments(frame: str) -> list[str]:
    return ["I", *(then(frame, inverse(rest)) for rest in _PERMUTATIONS)]


@cache
def turning(frame: str, letter: str, bases: str) -> str:
    """Return the gate after which a Pauli is one of the `bases`."""
    rests = ((gate, then(inverse(gate), frame)) for gate in _payments(frame))
    return next(gate for gate, rest in rests if seen_through(rest, letter)[0] in bases)


class Stage(NamedTuple):
    """One-qubit `gates`, and then a native one, on the qubits in reverse if it `is_reversed`."""

    gates: Pair
    is_reversed: bool


def _class_of(gate: stim.Tableau) -> int:
    x2x, x2z, z2x, z2z, _, _ = gate.to_numpy()
    blocks = ([[x2x[0, q], x2z[0, q]], [z2x[0, q], z2z[0, q]]] for q in (0, 1))
    kept, moved = (gf2.rank(np.array(block, np.uint8)) for block in blocks)
    return _CLASSES.index((kept, moved))


@cache
def _undoing(stage: Stage, native: str) -> stim.Tableau:
    done = _tableau(stage.gates[0]) + _tableau(stage.gates[1])
    done.append(_tableau(native), [1, 0] if stage.is_reversed else [0, 1])
    return done.inverse()


@cache
def compiled(gate: str, frames: Pair, native: str) -> tuple[list[Stage], Pair]:
    """Return the fewest stages for a gate on qubits with these frames, and their new frames."""
    owed, counts = (_tableau(frames[0]) + _tableau(frames[1])).then(_tableau(gate)), NATIVE_COUNTS
    stages: list[Stage] = []
    while left := counts[native][_class_of(owed)]:
        payments = product(*map(_payments, ("I", "I") if stages else frames))
        turns = (False, True) if native == "CX" else (False,)
        options = [Stage((a, b), is_reversed) for a, b in payments for is_reversed in turns]
        for stage in sorted(options, key=lambda option: -option.gates.count("I")):
            if counts[native][_class_of(rest := _undoing(stage, native).then(owed))] < left:
                break
        stages.append(stage)
        owed = rest
    return stages, (_factor(owed, 0), _factor(owed, 1))


def _factor(gate: stim.Tableau, qubit: int) -> str:
    x, z = (
        each[qubit : qubit + 1] * each.sign for each in (gate.x_output(qubit), gate.z_output(qubit))
    )
    return _names()[str(stim.Tableau.from_conjugated_generators(xs=[x], zs=[z]))]
