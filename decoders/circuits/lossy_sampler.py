"""`sample_with_loss`.

No Pauli error is the same as a skipped gate. So a shot that loses an atom runs in stim's tableau
simulator, layer by layer. The inverse of each skipped gate goes before its layer.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import numpy as np
import stim

from decoders.model.probabilities import hits
from tdn import InputError, LimitError
from tdn.interface import (
    ANNOTATION,
    MEASUREMENT,
    PAIR_GATE,
    PRODUCT,
    ROTATION,
    Atoms,
    Bits,
    Ints,
    Operation,
    Use,
    has_loss,
    heed_limit,
    instance,
    is_loss_mark,
    whole,
    with_loss,
)

# Each entry takes a byte.
_MOST_SAMPLED = 10**10


def sample_with_loss(
    circuit: stim.Circuit, loss: float | None, shots: int, seed: int = 0
) -> tuple[Bits, Bits, Bits]:
    """Return the detection events, the observable flips and the lost results of some shots.

    Each is an array of booleans with a row for each shot. The last has a column for each
    measurement, which is True if that found an atom missing. Its result is then random.

    Just before each two-qubit operation, each of its qubits loses its atom at the rate `loss`. A
    lost atom takes no part in that or any later operation, until a reset brings a new one. The
    circuit's own noise stays. With None for `loss`, the rates are those that a `tdn.NoiseModel` has
    written into the circuit.

    >>> import stim
    >>> from decoders import sample_with_loss
    >>> events, flips, lost = sample_with_loss(stim.Circuit("CX 0 1\\nM 0 1 2"), 1.0, shots=1)
    >>> lost.tolist()
    [[True, True, False]]
    """
    circuit = with_loss(instance(circuit, stim.Circuit, "the circuit"), loss)
    if loss is None and not has_loss(circuit):
        raise InputError("the circuit has no rates of loss, so give one, such as 0.001")
    shots, random = whole(shots, "the number of shots", 0), whole(seed, "the seed", 0)
    if shots * max(circuit.num_measurements, 1) > _MOST_SAMPLED:
        raise LimitError(f"{shots:,} shots are too many at once; draw batches")
    return LossySampler(circuit).sample(shots, np.random.default_rng(random))


class LossySampler:
    """It draws shots of a circuit that has marks of loss."""

    def __init__(self, circuit: stim.Circuit) -> None:
        self._circuit, self._atoms = circuit, Atoms(circuit)
        lives = enumerate(self._atoms.lives)
        marks = [(number, *mark) for number, life in lives for mark in life.marks]
        self._marks = [mark[:2] for mark in marks]
        self._rates = np.array([mark[2] for mark in marks], np.float64)
        self._converter = circuit.compile_m2d_converter()
        self._layers = list(_layers(self._atoms.steps))
        self._layer_of = [n for n, (steps, _) in enumerate(self._layers) for _ in steps]
        self._before = cache(self._line_before)

    def sample(
        self, shots: int, random: np.random.Generator, kept: slice = slice(None)
    ) -> tuple[Bits, Bits, Bits]:
        """Return what `sample_with_loss` does. Only the `kept` shots are worked out."""
        seeds = random.integers(1 << 63, size=shots + 1).tolist()
        results = self._circuit.compile_sampler(seed=seeds[-1]).sample(shots)
        lost, is_kept = np.zeros_like(results), range(shots)[kept]
        for shot, losses in self.losses(shots, random).items():
            if shot in is_kept:
                heed_limit()
                results[shot] = self.results(losses, seeds[shot])
                lost[shot, self.missing(losses)] = True
        events, flips = self._converter.convert(
            measurements=results[kept], separate_observables=True
        )
        return events, flips, lost[kept]

    def losses(self, shots: int, random: np.random.Generator) -> dict[int, dict[int, int]]:
        """Return for each shot that loses any atom the step at which each life does."""
        found = defaultdict[int, dict[int, int]](dict)
        for shot, mark in zip(*map(list, hits(self._rates, shots, random)), strict=True):
            life, step = self._marks[mark]
            found[shot][life] = min(step, found[shot].get(life, step))
        return found

    def missing(self, losses: dict[int, int]) -> list[int]:
        """Return the measurements that find an atom missing."""
        lives = self._atoms.lives
        return [n for life, since in losses.items() for at, n in lives[life].results if at > since]

    def results(self, losses: dict[int, int], seed: int) -> Ints:
        """Return the measurement results of a shot with these losses."""
        skipped = defaultdict[int, set[Use]](set)
        for life, since in losses.items():
            uses = self._atoms.lives[life].uses
            for use in uses[bisect_right(uses, (since, 0)) :]:
                skipped[self._layer_of[use.step]].add(use)
        simulator = stim.TableauSimulator(seed=seed)
        simulator.set_num_qubits(self._circuit.num_qubits)
        for number, (steps, layer) in enumerate(self._layers):
            if number in skipped:
                uses, first = sorted(skipped[number]), self._atoms.steps[steps.start]
                if first.kind == PRODUCT:
                    layer = _with_random_results(first, [use.group for use in uses])
                else:
                    simulator.do_circuit(stim.Circuit("\n".join(map(self._before, uses))))
            simulator.do_circuit(layer)
        return np.array(simulator.current_measurement_record(), bool)

    def _line_before(self, use: Use) -> str:
        """Return what cancels a gate, or makes a result random."""
        operation = self._atoms.steps[use.step]
        own = operation.on([operation.groups[use.group]])
        if operation.kind == MEASUREMENT:
            return f"DEPOLARIZE1(0.75) {own.qubits[0]}"
        return str(stim.Circuit(str(own)).inverse())


def _layers(steps: list[Operation]) -> Iterator[tuple[range, stim.Circuit]]:
    """Yield runs of steps in which nothing comes before a gate or a measurement on its qubits."""
    starts, touched, is_closed = [0], set[int](), False
    for number, step in enumerate(steps):
        qubits = [] if step.kind == ANNOTATION or is_loss_mark(step) else step.qubits
        may_be_skipped = step.kind in (PAIR_GATE, ROTATION, MEASUREMENT)
        if is_closed or step.kind == PRODUCT or (may_be_skipped and not touched.isdisjoint(qubits)):
            starts.append(number)
            touched.clear()
        touched.update(qubits)
        is_closed = step.kind == PRODUCT
    for start, stop in pairwise([*starts, len(steps)]):
        acts = (s for s in steps[start:stop] if s.kind != ANNOTATION and not is_loss_mark(s))
        yield range(start, stop), stim.Circuit("\n".join(map(str, acts)))


def _with_random_results(operation: Operation, skipped: list[int]) -> stim.Circuit:
    groups, lines = operation.groups, []
    for before, after in pairwise([-1, *skipped, len(groups)]):
        lines += [str(operation.on(groups[before + 1 : after])), "MPAD(0.5) 0"]
    return stim.Circuit("\n".join(lines[:-1]))
