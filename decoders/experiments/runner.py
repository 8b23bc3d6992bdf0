"""Runs experiments whose shots are numbered, so that any split into batches counts the same.

Batches are recorded in order. The number of shots in the file is then all it takes to resume.
"""

import hashlib
import os
import threading
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

import tdn
from decoders.decoder import Decoder
from decoders.experiments.ledger import Ledger, open_ledger
from decoders.experiments.results import FORMAT, Result, count_by_gap
from decoders.methods.table import method_named
from decoders.model.error_model import ErrorModel
from decoders.presets import UndecidedLogicalsWarning, undecided_notice
from tdn import InputError
from tdn.interface import Bits, Floats, Ints, Pool, notify, open_pool, progress_bar

BATCH_SECONDS = 1.5
_FIRST_BATCH = 32
_SLICE_ENTRIES = 1 << 25
# Beside the decoder in use, others are kept up to about so many faults in all.
_KEPT_FAULTS = 40_000
_cache = threading.local()


class Experiment:
    """A method and a numbered sequence of errors. It is pickled to the workers."""

    def __init__(self, method: str, settings: dict[str, Any], metadata: dict[str, Any]) -> None:
        entry = method_named(method)
        self.method, self.settings = entry.name, asdict(entry.settings.of(entry.name, settings))
        about = {"format": FORMAT, "tdn": tdn.__version__, "settings": self.settings}
        self.blank = Result(self.method, {**metadata, **about})

    @property
    def decoder_id(self) -> str:
        """Experiments with the same one share a decoder."""
        return self.blank.strong_id

    def model(self) -> ErrorModel:
        raise NotImplementedError

    def errors(self, model: ErrorModel, start: int, stop: int) -> tuple[Bits, Bits]:
        """Return the syndromes and observable flips of the shots from `start` to before `stop`."""
        raise NotImplementedError

    def arguments(self, rows: Bits, model: ErrorModel) -> dict[str, Any]:
        """Return those of `predict`, for some of the rows that `errors` gives."""
        return {"detection_events": rows}

    @property
    def records_gaps(self) -> bool:
        return "by_gap" in self.blank.metadata

    def tally(self, mistakes: Bits) -> Counter[str]:
        """Return further counts, from the observables that each failed shot got wrong."""
        return Counter()


def describe_block(block: Any) -> dict[str, Any]:
    """Return metadata that says exactly which code this is. It must have something to protect."""
    if not block.k:
        raise InputError(
            "the code has k = 0 here, so there is nothing to protect; `tdn sizes` lists other tori"
        )
    name = block.name or f"[[{block.n},{block.k}]]"
    is_listed = (
        isinstance(block, tdn.MatrixCode | tdn.ShapedPatch | tdn.SubsystemBlock)
        and not block.geometry.torus
    )
    definition = {"sha256": block.digest} if is_listed else block.definition()
    about = {"code": name, "n": block.n, "k": block.k, "definition": definition}
    # What is counted for each logical depends on the basis.
    if (chosen := getattr(block, "chosen_logicals", None)) is not None:
        about["logicals"] = hashlib.sha256(chosen.tobytes()).hexdigest()[:12]
    return about


@dataclass(frozen=True)
class Batch:
    """`failed` numbers the failed shots from the batch's start, and `mistakes` has their rows.

    gaps: of all the shots, if the experiment records them.
    """

    result: Result
    failed: Ints
    mistakes: Bits
    gaps: Floats
    notice: str | None


def _size_of(decoder: Decoder) -> int:
    """Return the size of a task, in faults. A vote keeps many graphs."""
    copies = 10 if "max_graphs" in decoder.settings else 1
    return int(copies * decoder.model.fault_count + 1_000)


def decoder_for(experiment: Experiment) -> Decoder:
    """Return its decoder. The last few are kept, as a threshold returns to its rates."""
    kept: dict[str, Decoder] = vars(_cache).setdefault("decoders", {})
    decoder = kept.pop(experiment.decoder_id, None)
    while sum(map(_size_of, kept.values())) > _KEPT_FAULTS:
        del kept[next(iter(kept))]
    decoder = decoder or Decoder(experiment.model(), experiment.method, 1, experiment.settings)
    kept[experiment.decoder_id] = decoder
    return decoder


def run_batch(experiment: Experiment, start: int, stop: int) -> Batch:
    decoder, failed, mistakes, gaps = decoder_for(experiment), [], [], [np.zeros(0)]
    size = max(1024, _SLICE_ENTRIES // (decoder.model.fault_count + 256))
    began = time.perf_counter()
    for low in range(start, stop, size):
        syndromes, flips = experiment.errors(decoder.model, low, min(low + size, stop))
        arguments = experiment.arguments(syndromes, decoder.model)
        if experiment.records_gaps:
            predicted, own_gaps = decoder.predict_with_gap(**arguments)
            gaps.append(own_gaps)
        else:
            predicted = decoder.predict(**arguments)
        errors = predicted ^ flips
        wrong = np.unique(np.flatnonzero(errors) // errors.shape[1])
        failed.append(wrong + (low - start))
        mistakes.append(errors[wrong])
    places, seconds = np.concatenate(failed), time.perf_counter() - began
    result = replace(experiment.blank, shots=stop - start, failures=len(places), seconds=seconds)
    return Batch(
        result, places, np.vstack(mistakes), np.concatenate(gaps), undecided_notice(decoder)
    )


def _recorded(batch: Batch, experiment: Experiment, room: float) -> Result:
    """The batch up to its `room`-th failure, so that no count depends on the batches' sizes."""
    result = batch.result
    if result.failures >= room:
        kept = int(batch.failed[int(room) - 1]) + 1
        seconds = result.seconds * kept / result.shots
        result = replace(result, shots=kept, failures=int(room), seconds=seconds)
    counts = experiment.tally(batch.mistakes[: result.failures])
    if experiment.records_gaps:
        counts += count_by_gap(batch.gaps[: result.shots], batch.failed[: result.failures])
    return replace(result, counts=counts)


def _next_size(last: Result, total: Result, max_failures: float) -> int:
    """About BATCH_SECONDS of work, but well short of the shots that the failure limit needs."""
    by_time = last.shots * min(8, BATCH_SECONDS / (last.seconds + 1e-9))
    by_failures = max_failures / total.rate / 4 if total.failures else by_time
    return max(_FIRST_BATCH, int(min(by_time, by_failures)))


def _totals(
    experiment: Experiment, shots: int, max_failures: float, pool: Pool, ledger: Ledger
) -> Iterator[Result]:
    total, size, told = ledger.total(experiment.blank), _FIRST_BATCH, False
    yield total

    def calls(start: int) -> Iterator[tuple[Experiment, int, int]]:
        while start < shots:
            yield experiment, start, (start := min(start + size, shots))

    if total.failures >= max_failures:
        return
    for batch in pool.in_order(run_batch, calls(total.shots)):
        if batch.notice and not told:
            notify(f"{total.metadata['code']}: {batch.notice}", UndecidedLogicalsWarning)
            told = True
        result = _recorded(batch, experiment, max_failures - total.failures)
        yield (total := ledger.add(result))
        if total.failures >= max_failures:
            return
        size = _next_size(result, total, max_failures)


def run(
    experiments: Sequence[Experiment],
    shots: int,
    max_failures: float,
    out: str | os.PathLike[str] | None,
    workers: int | None,
    scheduler: str | None,
    progress: bool,
) -> list[Result]:
    """Bring each experiment up to `shots` shots or `max_failures` failures, and give the totals."""
    bar, results = progress_bar(progress), []
    with open_pool(workers, scheduler) as pool, open_ledger(out) as ledger, bar:
        task = bar.add_task("", total=shots)
        for number, experiment in enumerate(experiments, start=1):
            bar.reset(task)
            for total in _totals(experiment, shots, max_failures, pool, ledger):
                label = f"{number}/{len(experiments)} {total.metadata['code']} {total.method}"
                text = f"{label}: {total.failures} failed"
                bar.update(task, completed=total.shots, description=text)
            results.append(total)
    return results
