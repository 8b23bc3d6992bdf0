"""The error model of a circuit that may lose atoms."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import stim

import tdn
from decoders.model.dem import CircuitModel, circuit_dem
from decoders.model.envelopes import Losses, chances_of, spots_of
from tdn.interface import Atoms, Life, Spot, has_noise

_PROBED = re.compile(r"^error\[spot (\d+)\]\([^)]*\)(.*)$", re.MULTILINE)


class LossModel(CircuitModel):
    """Its faults are those of the circuit, and of the losses that no measurement finds.

    Its error lines end in two for each spot at which a loss may look like an X or a Z error.
    """

    def __init__(self, circuit: stim.Circuit, block: tdn.CodeBlock | str | None = None) -> None:
        self._atoms = Atoms(circuit)
        spots = list(dict.fromkeys(s for life in self._atoms.lives for s in _all_spots(life)))
        unseen = defaultdict[Spot, float](float)
        for life in self._atoms.lives:
            for spot, chance in _unseen(life):
                unseen[spot] += chance * (1 - 2 * unseen[spot])
        effects = _effects(self._atoms, spots)
        lines = (
            f"error({unseen[s]!r}) {effects[2 * n + z]}"
            for n, s in enumerate(spots)
            for z in (0, 1)
        )
        dem = circuit_dem(circuit).flattened() + stim.DetectorErrorModel("\n".join(lines))
        super().__init__(dem, block)
        self._spots = spots

    @cached_property
    def losses(self) -> Losses:
        """What its lost results say of its faults."""
        assert self._lines is not None
        members = self._lines.members.tocsc()[:, len(self._lines.priors) - 2 * len(self._spots) :]
        faults = np.full(members.shape[1], -1)
        faults[np.diff(members.indptr) > 0] = members.indices
        return Losses(
            self._atoms, dict(zip(self._spots, faults.reshape(-1, 2).tolist(), strict=True))
        )

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "losses"}


def _all_spots(life: Life) -> list[Spot]:
    return [*(Spot(step, life.qubit) for step, _ in life.marks), *life.spots]


def _unseen(life: Life) -> Iterator[tuple[Spot, float]]:
    """Yield the chance of an error on each spot, from a loss after the last measurement."""
    last = max((step for step, _ in life.results), default=-1)
    chances = defaultdict[Spot, float](float)
    for (step, _), chance in zip(life.marks, chances_of(life).tolist(), strict=True):
        for spot in spots_of(life, step) if step > last else ():
            chances[spot] += chance / 2
    yield from chances.items()


def _effects(atoms: Atoms, spots: list[Spot]) -> list[str]:
    """Return what an X and then a Z on each spot flips. stim keeps errors with other tags apart."""
    probes = defaultdict[int, list[str]](list)
    for number, (step, qubit) in enumerate(spots):
        for place, letter in enumerate("XZ", start=2 * number):
            probes[step].append(f"{letter}_ERROR[spot {place}](0.25) {qubit}")
    lines = []
    for step, operation in enumerate(atoms.steps):
        quiet = (0.0,) * len(operation.arguments) if has_noise(operation) else operation.arguments
        lines += [*probes[step], str(operation._replace(arguments=quiet, tag=""))]
    effects = [""] * (2 * len(spots))
    for place, targets in _PROBED.findall(str(circuit_dem(stim.Circuit("\n".join(lines))))):
        effects[int(place)] = targets
    return effects
