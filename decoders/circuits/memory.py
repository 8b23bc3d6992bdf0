"""Memory experiments as stim circuits."""

from typing import Any, NamedTuple

import numpy as np
import stim

import tdn
from decoders.circuits.schedule import schedule
from decoders.model.code_noise import distance_bound
from decoders.model.probabilities import probabilities
from decoders.names import CIRCUIT_NOISES
from tdn import InputError
from tdn.interface import Ints, as_block, choose, whole


class _Noise(NamedTuple):
    """Error rates in units of p.

    In a layer that measures or resets, every other qubit gets `waiting` too, even during a gate.
    """

    gate: float
    idle: float
    waiting: float
    reset: float
    measure: float


# SI1000 is from arXiv:2108.10457.
_NOISES = {"circuit": _Noise(1, 1, 0, 1, 1), "si1000": _Noise(1, 0.1, 2, 2, 5)}
_FLIP = {"X": "Z_ERROR", "Z": "X_ERROR"}


def memory_circuit(
    finite: tdn.CodeBlock | str,
    p: float,
    *,
    rounds: int | None = None,
    basis: str = "Z",
    noise: str = "uniform",
) -> stim.Circuit:
    """A `stim.Circuit` that prepares a CSS code in a basis, measures its checks and reads it out.

    The checks are measured `rounds` times, by default d.

    `noise` is "uniform" (every gate, idle qubit, reset and measurement fails with probability p)
    or "si1000". Detectors of both bases sit at (i, j, round, row of `code.matrix`), and
    observable i is row i of `finite.logicals(basis)`.

    >>> memory_circuit("IBM72", 0.003).num_detectors
    432
    """
    finite = as_block(finite)
    if not isinstance(finite, tdn.FiniteCode) or not finite.is_css:
        raise InputError(
            "a memory circuit needs a CSS code on a torus, such as tdn.lift finds for matrices"
        )
    basis = choose(basis, "XZ", "basis")
    rates = _NOISES[CIRCUIT_NOISES[choose(noise, CIRCUIT_NOISES, "circuit noise")]]
    p = float(probabilities(p, 1, "p")[0])
    if p * max(rates) > 0.5:
        raise InputError(f"p must be at most {0.5 / max(rates):g} under {noise} circuit noise")
    rounds = whole(distance_bound(finite) if rounds is None else rounds, "the number of rounds", 1)
    writer = _Writer(finite, basis, _Noise(*(p * rate for rate in rates)))
    return (
        writer.start()
        + writer.cycle(first=True)
        + writer.cycle(first=False) * (rounds - 1)
        + writer.finish()
    )


def _line(name: str, targets: Any, *arguments: float) -> list[str]:
    """Text, because stim parses it far faster than it takes Python lists."""
    listed = " ".join(map(str, np.ravel(targets).tolist()))
    return (
        [f"{name}({', '.join(map(repr, arguments))}) {listed}" if arguments else f"{name} {listed}"]
        if listed
        else []
    )


class _Writer:
    """Data qubits come first, then one ancilla for each row of `finite.stabilizers`."""

    def __init__(self, finite: tdn.FiniteCode, basis: str, noise: _Noise) -> None:
        self.finite, self.basis, self.noise, self.gates = finite, basis, noise, schedule(finite)
        self.data, self.sites = np.arange(finite.n), finite.check_sites
        self.qubits = np.arange(finite.n + len(self.sites))
        self.ancillas = {b: finite.n + finite.check_indices(b) for b in "XZ"}
        moments = {b: [gate.moment for gate in self.gates if gate.basis == b] or [1] for b in "XZ"}
        # An ancilla is reset just before its first gate and measured just after its last.
        self.lives = {b: range(min(moments[b]), max(moments[b]) + 1) for b in "XZ"}
        self.length = max(life.stop for life in self.lives.values()) + 1
        order = sorted("XZ", key=lambda b: self.lives[b].stop)
        self.record = {
            q: i for i, q in enumerate(np.concatenate([self.ancillas[b] for b in order]).tolist())
        }

    def _reset(self, basis: str, qubits: Ints) -> list[str]:
        return _line(f"R{basis}", qubits) + _line(_FLIP[basis], qubits, self.noise.reset)

    def _detector(self, ancilla: int, lookbacks: list[int]) -> list[str]:
        row, i, j = self.sites[ancilla - self.finite.n].tolist()
        return _line("DETECTOR", [f"rec[{back}]" for back in lookbacks], i, j, 0, row)

    def _bystanders(self, gated: Ints, slow: list[Ints], live: Ints) -> list[str]:
        """Noise on the qubits that a layer does not measure or reset. `slow` are those it does."""
        noise, others = self.noise, np.setdiff1d(self.qubits, np.concatenate([[], *slow]))
        # Under uniform noise, an ancilla that holds nothing is not worth a line.
        idle = np.setdiff1d(others if noise.waiting else live, gated)
        waiting = others if noise.waiting and any(map(len, slow)) else others[:0]
        return _line("DEPOLARIZE1", idle, noise.idle) + _line("DEPOLARIZE1", waiting, noise.waiting)

    def start(self) -> stim.Circuit:
        resets = [(self.basis, self.data)]
        resets += [(b, self.ancillas[b]) for b, life in self.lives.items() if life.start == 0]
        lines = [line for basis, qubits in resets for line in self._reset(basis, qubits)]
        lines += self._bystanders(self.data[:0], [qubits for _, qubits in resets], self.data[:0])
        return stim.Circuit("\n".join([*lines, "TICK"]))

    def _pairs(self, moment: int) -> Ints:
        torus, pairs = self.finite.torus, [np.zeros((0, 2), int)]
        i, j = np.divmod(np.arange(torus.sites), torus.N)
        for _, basis, row, qubit, (a, b) in (gate for gate in self.gates if gate.moment == moment):
            ancillas = self.ancillas[basis][row * torus.sites : (row + 1) * torus.sites]
            data = qubit * torus.sites + torus.index(i + a, j + b)
            pairs.append(np.column_stack([ancillas, data] if basis == "X" else [data, ancillas]))
        return np.vstack(pairs)

    def _moment(self, moment: int) -> list[str]:
        pairs, noise, slow = self._pairs(moment), self.noise, []
        lines = _line("CX", pairs) + _line("DEPOLARIZE2", pairs, noise.gate)
        for basis, life in self.lives.items():
            if moment == life.stop:
                lines += _line(f"M{basis}", self.ancillas[basis], noise.measure)
                slow.append(self.ancillas[basis])
            if moment == (life.start - 1) % self.length:
                lines += self._reset(basis, self.ancillas[basis])
                slow.append(self.ancillas[basis])
        live = [self.data, *(self.ancillas[b] for b, life in self.lives.items() if moment in life)]
        return [*lines, *self._bystanders(pairs, slow, np.concatenate(live)), "TICK"]

    def cycle(self, *, first: bool) -> stim.Circuit:
        lines = [line for moment in range(self.length) for line in self._moment(moment)]
        count = len(self.record)
        for ancilla in self.ancillas[self.basis].tolist() if first else sorted(self.record):
            now = self.record[ancilla] - count
            lines += self._detector(ancilla, [now] if first else [now, now - count])
        return stim.Circuit("\n".join([*lines, "SHIFT_COORDS(0, 0, 1, 0)"]))

    def finish(self) -> stim.Circuit:
        n, checks = self.finite.n, self.finite.detector_matrix(self.basis).tolil().rows
        lines = _line(f"M{self.basis}", self.data, self.noise.measure)
        lines += self._bystanders(self.data[:0], [self.data], self.data[:0])
        for ancilla, qubits in zip(self.ancillas[self.basis].tolist(), checks, strict=True):
            last = self.record[ancilla] - len(self.record) - n
            lines += self._detector(ancilla, [*(q - n for q in qubits), last])
        for index, logical in enumerate(self.finite.logicals(self.basis)):
            lines += _line(
                "OBSERVABLE_INCLUDE", [f"rec[{q - n}]" for q in np.flatnonzero(logical)], index
            )
        return stim.Circuit("\n".join(lines))
