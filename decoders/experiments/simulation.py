"""Monte Carlo estimates of the failure rate."""

import math
import os
from typing import Any

from decoders.experiments.results import Result
from decoders.experiments.runner import run
from decoders.experiments.terms import (
    NO_Q,
    Terms,
    has_model,
    listed,
    noise_with,
    sources_and_methods,
    takes_noise,
)
from decoders.model.probabilities import probabilities
from decoders.names import DEFAULT_NOISE
from tdn import InputError
from tdn.interface import whole


def simulate(
    codes: Any,
    methods: Any = "auto",
    *,
    p: Any = None,
    noise: Any = DEFAULT_NOISE,
    rounds: int | None = None,
    q: float | None = None,
    basis: str = "Z",
    schedule: Any = None,
    loss: float | None = None,
    shots: int = 10_000,
    max_failures: int | None = None,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    per_logical: bool = False,
    by_gap: bool = False,
    **settings: Any,
) -> list[Result]:
    """Return one `Result` for each code, rate and method; each of those may be one value or a list.

    Args:
        codes: finite codes, their names or their files; or stim circuits or their files,
            which bring their own noise; or logical measurements or their files, which run as
            `measurement_circuit` writes them.
        p, rounds, q: as for `build`.
        noise: as for `build`, or a memory circuit in `basis`: "circuit" (uniform), "si1000", "em3",
            or a `tdn.NoiseModel` or its file. A model needs no p, and suits a clean circuit too.
        schedule: of that circuit, as for `memory_circuit`. It makes "circuit" the default noise.
        loss: a rate of atom loss, as for `sample_with_loss`, which the decoder is told of. It is
            the same at every p, whereas that of a `tdn.NoiseModel` is scaled with the other rates.
        shots, max_failures: a run stops at whichever it reaches first.
        seed: fixes every count, whatever the workers and however often the run is resumed.
        out: a CSV file in sinter's format, to append to and resume from.
        workers: local processes; the default is all cores.
        scheduler: the address of a Dask scheduler, to use in their place.
        progress: show a bar on a terminal.
        per_logical: count the failures of each observable too; see `Result.by_logical`.
        by_gap: count shots and failures by their gap too, which is slower; see `Result.by_gap`.
        settings: passed to the methods that have them.

    >>> from decoders import simulate
    >>> [result.shots for result in simulate("D36", p=[0.01, 0.02], shots=100, workers=1)]
    [100, 100]
    """
    sources, shared = sources_and_methods(codes, methods, settings)
    rates = [] if p is None else [float(probabilities(rate, 1, "p")[0]) for rate in listed(p)]
    noise, counts = noise_with(schedule, noise, sources, loss), (bool(per_logical), bool(by_gap))
    terms = Terms(shared, rounds, basis, seed, rates, noise, q, *counts, schedule, loss)
    shots = whole(shots, "the number of shots", 1)
    limit = math.inf if max_failures is None else whole(max_failures, "the number of failures", 1)
    if not any(map(takes_noise, sources)):
        if terms.rates and not has_model(noise):
            raise InputError("a circuit brings its own noise, so it takes no p")
        if q is not None:
            raise InputError(NO_Q)
    elif not (terms.rates or has_model(noise)):
        raise InputError("give an error rate p, such as 0.01")
    experiments = [experiment for source in sources for experiment in terms.of(source)]
    return run(experiments, shots, limit, out, workers, scheduler, progress)
