"""Counting a decoder's failures over every error of one weight.

Every error is decoded. Translation orbits are not used, because ties are broken by index in
all our decoders, so none commutes with translations.
"""

import math
import os
from collections import Counter
from typing import Any

import numpy as np

import tdn
from decoders.experiments.fault_sets import fault_sets
from decoders.experiments.results import Result
from decoders.experiments.runner import Experiment, describe_block, run
from decoders.model.code_noise import CodeModel, fitting_noise
from decoders.model.error_model import ErrorModel
from decoders.names import DEFAULT_NOISE, NOISES
from tdn import InputError, LimitError
from tdn.interface import Bits, FiniteChecks, as_finite_checks, choose, gf2, whole

MAX_ERRORS = 10**15


class _Exhaustion(Experiment):
    def __init__(
        self,
        block: FiniteChecks,
        weight: int,
        method: str,
        p: Any,
        noise: str,
        settings: dict[str, Any],
    ) -> None:
        model = CodeModel(block, p, noise, 1, None)
        self._block, self._weight, self._p, self._noise = block, weight, p, noise
        kinds = model.fault_count // block.n
        self.total = math.comb(block.n, weight) * kinds**weight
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
        sets, numbers = fault_sets(model), np.arange(start, stop)
        return sets.effects(
            sets.numbered(numbers, self._weight), np.full(len(numbers), self._weight)
        )

    def tally(self, mistakes: Bits) -> Counter[str]:
        return Counter(
            {
                name: int(gf2.matmul(mistakes, sums).any(axis=1).sum())
                for name, sums in self._families.items()
            }
        )


def exhaust(
    finite: Any,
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
    """Return the `Result` of every error on exactly `weight` qubits.

    The options are those of `simulate`.

    `p` is the decoder's prior, by default the paper's 3/n. The result's `counts` are the failures
    on the "vertical" and on the "horizontal" `tdn.cylinder_logicals`, as in the paper's table.

    >>> from decoders import exhaust
    >>> result = exhaust("gross", 2, workers=1)
    >>> result.shots, result.failures
    (10296, 0)
    """
    finite = as_finite_checks(finite)
    prior = min(3 / finite.n, 0.1) if p is None else p
    noise = choose(fitting_noise(noise, finite), NOISES[:3], "noise")
    weight = whole(weight, "the weight", 1)
    experiment = _Exhaustion(finite, weight, method, prior, noise, settings)
    (result,) = run([experiment], experiment.total, math.inf, out, workers, scheduler, progress)
    result.counts.update(dict.fromkeys(experiment.directions, 0))
    return result
