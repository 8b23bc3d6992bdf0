"""Counting a decoder's failures over every error of one weight.

Every error is decoded. Translation orbits are not used, because ties are broken by index in
all our decoders, so none commutes with translations.
"""

from __future__ import annotations

import math
import os
from collections import Counter
from typing import Any

import numpy as np

import tdn
from decoders.experiments.results import Result
from decoders.experiments.runner import Experiment, describe_block, run
from decoders.model.code_noise import CodeModel, fitting_noise
from decoders.model.error_model import ErrorModel
from decoders.names import DEFAULT_NOISE, NOISES
from tdn import InputError, LimitError
from tdn.interface import Bits, Ints, as_block, choose, gf2, kernel, whole

MAX_ERRORS = 10**15


def _combination(rank: int, n: int, weight: int) -> list[int]:
    """The set with this rank in colexicographic order, ascending."""
    chosen = []
    for size in range(weight, 0, -1):
        while math.comb(n, size) > rank:
            n -= 1
        chosen.append(n)
        rank -= math.comb(n, size)
    return chosen[::-1]


@kernel
def _enumerate(qubits: Ints, pattern: int, kinds: int, n: int, faults: Bits) -> None:
    """Fill rows with errors in turn: every pattern of Pauli kinds on a set, then the next set."""
    patterns = kinds ** len(qubits)
    for row in range(len(faults)):
        digits = pattern
        for qubit in qubits:
            faults[row, digits % kinds * n + qubit] = 1
            digits //= kinds
        pattern += 1
        if pattern == patterns:
            pattern = place = 0
            while place + 1 < len(qubits) and qubits[place] + 1 == qubits[place + 1]:
                qubits[place] = place
                place += 1
            qubits[place] += 1


class _Exhaustion(Experiment):
    def __init__(
        self,
        block: tdn.CodeBlock,
        weight: int,
        method: str,
        p: Any,
        noise: str,
        settings: dict[str, Any],
    ) -> None:
        model = CodeModel(block, p, noise, 1, None)
        self._block, self._weight, self._p, self._noise = block, weight, p, noise
        self._kinds = model.fault_count // block.n
        self.total = math.comb(block.n, weight) * self._kinds**weight
        if not self.total:
            raise InputError(f"there is no error of weight {weight} on {block.n} qubits")
        if self.total > MAX_ERRORS:
            raise LimitError(
                f"the errors of weight {weight} are more than the limit of {MAX_ERRORS:.0e}"
            )
        about = {
            "noise": noise,
            "prior": np.asarray(p).tolist(),
            "weight": weight,
            "errors": self.total,
        }
        super().__init__(method, settings, {**describe_block(block), **about})
        self._families: dict[str, Bits] = {}
        if isinstance(block, tdn.FiniteCode) and model.basis:
            partners = block.logicals("X" if model.basis == "Z" else "Z")
            cuts = tdn.cylinder_logicals(block, model.basis)
            for direction in dict.fromkeys(cut.direction for cut in cuts):
                operators = np.array([cut.operator for cut in cuts if cut.direction == direction])
                self._families[direction] = gf2.matmul(partners, operators.T)
        self.directions = list(self._families)

    def model(self) -> ErrorModel:
        return CodeModel(self._block, self._p, self._noise, 1, None)

    def errors(self, model: ErrorModel, start: int, stop: int) -> tuple[Bits, Bits]:
        rank, pattern = divmod(start, self._kinds**self._weight)
        qubits = np.array(_combination(rank, self._block.n, self._weight), np.int64)
        faults = np.zeros((stop - start, model.fault_count), np.uint8)
        _enumerate(qubits, pattern, self._kinds, self._block.n, faults)
        return model.syndromes_of(faults), model.flips_of(faults)

    def tally(self, mistakes: Bits) -> Counter[str]:
        return Counter(
            {
                name: int(gf2.matmul(mistakes, sums).any(axis=1).sum())
                for name, sums in self._families.items()
            }
        )


def exhaust(
    finite: tdn.CodeBlock | str,
    weight: int,
    method: str = "auto",
    *,
    p: float | None = None,
    noise: str = DEFAULT_NOISE,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **settings: Any,
) -> Result:
    """The `Result` of every error on exactly `weight` qubits. The options are those of `simulate`.

    `p` is the decoder's prior, by default the paper's 3/n. The result's `counts` are the failures
    on the "vertical" and on the "horizontal" `tdn.cylinder_logicals`, as in the paper's table.

    >>> result = exhaust("gross", 2, workers=1)
    >>> result.shots, result.failures
    (10296, 0)
    """
    finite = as_block(finite)
    prior = min(3 / finite.n, 0.1) if p is None else p
    noise, weight = (
        choose(fitting_noise(noise, finite), NOISES[:3], "noise"),
        whole(weight, "the weight", 1),
    )
    experiment = _Exhaustion(finite, weight, method, prior, noise, settings)
    (result,) = run([experiment], experiment.total, math.inf, out, workers, scheduler, progress)
    result.counts.update(dict.fromkeys(experiment.directions, 0))
    return result
