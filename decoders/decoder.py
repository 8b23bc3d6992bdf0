"""The face of every decoder: check the shots, and hand them to the solver in chunks."""

from __future__ import annotations

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from decoders.methods.direct import DirectRanking
from decoders.methods.lost_atoms import LostAtoms
from decoders.methods.settings import AutoSettings
from decoders.methods.solver import Solver
from decoders.methods.table import method_named
from decoders.model.error_model import ErrorModel
from decoders.model.shot_priors import ShotPriors, checked_priors
from decoders.model.shots import ShotChecker, ShotError, Shots, as_batch, is_one_shot
from decoders.stages.batch import STAGES
from decoders.stream import Stream
from decoders.windows.arriving import BufferedShot, WindowedShot
from decoders.windows.choice import sliding_for
from decoders.windows.sliding import Sliding
from tdn import InputError
from tdn.interface import (
    Bits,
    ByValue,
    Floats,
    Ints,
    gf2,
    heed_limit,
    instance,
    thread_count,
    time_limit,
)

Result = TypeVar("Result")
_MIN_CHUNK, _MAX_CHUNK = 16, 16_384
# Priors take eight bytes each, in several copies.
_PRIOR_ENTRIES = 1 << 20


@dataclass(frozen=True, eq=False, repr=False)
class Detail(ByValue):
    """How each shot of a batch was decoded. Every field has one entry or row per shot.

    corrections: what `decode_batch` returns.
    faults: the 0/1 row over the faults of `decoder.model` behind that, and `weights` their number.
    proved_minimal: True if no set of faults with that syndrome is likelier. False means unknown.
    stages: the name of the stage that found the correction, in the largest part that needed one.
    """

    corrections: Bits
    faults: Bits
    weights: Ints
    proved_minimal: Ints
    stages: Ints

    def __repr__(self) -> str:
        names, counts = np.unique(self.stages, return_counts=True)
        found = ", ".join(f"{count} by {name}" for name, count in zip(names, counts, strict=True))
        return f"{len(self.faults)} shots, {self.proved_minimal.sum()} proved minimal: {found}"


def _one_row(**given: Any) -> dict[str, Any]:
    return {name: as_batch(row) for name, row in given.items()}


class Decoder:
    """Decodes the syndromes of an error `model`. `build` and `from_dem` make one.

    `method` is one of `METHODS`, `settings` a dict of all its settings, and `threads` how many
    threads share a batch. Shots are rows, counted from 0. A syndrome of the wrong length, with
    values other than 0 and 1, or that no error can make raises an `InputError` that names the shot.

    >>> import decoders, tdn
    >>> gross = tdn.named("gross")
    >>> decoder = decoders.build(gross, p=0.01)
    >>> decoder.decode(gross.hz[:, 7].toarray().ravel()).nonzero()[0].tolist()
    [7]
    """

    def __init__(
        self,
        model: ErrorModel,
        method: str = "auto",
        threads: int = 1,
        settings: dict[str, Any] | None = None,
    ) -> None:
        model, entry = instance(model, ErrorModel, "the model"), method_named(method)
        own = entry.settings.of(entry.name, instance(settings or {}, dict, "the settings"))
        self.method, self.settings = entry.name, asdict(own)
        self.threads = thread_count(threads, "threads")
        self._solver = sliding_for(model, entry, own) or Solver(model._written_out, entry, own)
        self.model, self._terms = self._solver.model, (entry, own)
        self._checker = ShotChecker(model.detector_count)

    def decode(self, syndrome: Any, *, priors: Any = None) -> Bits:
        """Return a correction with exactly this syndrome: n bits, or [X | Z] under depolarizing
        noise.

        Over several rounds it is the net correction of the qubits. For a detector error model it
        has a bit for each fault of `model`. `priors` is one row of those of `decode_batch`.
        """
        return np.asarray(
            self.decode_batch(as_batch(syndrome) or [None], priors=as_batch(priors))[0]
        )

    def decode_batch(self, syndromes: Any, *, bit_packed: bool = False, priors: Any = None) -> Bits:
        """Return one correction per row of `syndromes`, far faster than `decode` on each.

        With `bit_packed`, rows in and out are stim's b8 bytes. `priors` gives each shot a row of
        its own probabilities: one per qubit or per fault of `model`, or for a detector error model
        one per error line of its flattened form. An erased qubit has ½ under bit flips. A single
        row serves all the shots.

        >>> import decoders
        >>> from decoders import Decoder
        >>> repetition = decoders.ErrorModel([[1, 1, 0], [0, 1, 1]], 0.1, [[1, 0, 0]])
        >>> rows = [[0.1, 0.1, 0.1], [0.1, 0.5, 0.5]]
        >>> Decoder(repetition).decode_batch([[1, 0], [1, 0]], priors=rows).tolist()
        [[1, 0, 0], [0, 1, 1]]
        """
        width = self.model.correction_length
        return self._rows(self._corrections, width, syndromes, bit_packed, priors)

    def decode_to_lines(self, detection_events: Any, *, priors: Any = None) -> Bits:
        """Return each correction as a 0/1 row over the error lines of the flattened model.

        Of the lines that make one fault, the likeliest is taken. A single shot gives a single row.

        >>> import decoders, stim
        >>> dem = stim.DetectorErrorModel("error(0.1) D1 \\n error(0.1) D0 \\n error(0.2) D0")
        >>> decoders.from_dem(dem).decode_to_lines([1, 0]).tolist()
        [0, 0, 1]
        """
        lines = self.model._written_out._lines
        if lines is None:
            raise InputError("only a decoder made by from_dem has error lines; use decode_batch")
        if is_one_shot(detection_events):
            rows = self.decode_to_lines(as_batch(detection_events), priors=as_batch(priors))
            return np.asarray(rows[0])

        def step(shots: Shots) -> Bits:
            return lines.likeliest(self._faults(shots), shots.priors)

        return self._rows(step, len(lines.priors), detection_events, False, priors)

    def predict(
        self,
        detection_events: Any,
        *,
        bit_packed: bool = False,
        priors: Any = None,
        lost: Any = None,
    ) -> Bits:
        """Return the observable flips of each row's correction, shots by observables.

        A single shot gives a single row. `bit_packed` and `priors` are as for `decode_batch`. For a
        circuit with atom loss, `lost` has a row for each shot, with a 1 for each measurement that
        found its atom missing. The results of those may be anything.

        >>> import decoders, stim
        >>> dem = stim.DetectorErrorModel("error(0.1) D0 L0 \\n error(0.1) D0 D1 \\n error(0.1) D1")
        >>> decoders.from_dem(dem).predict([[1, 0], [1, 1]]).tolist()
        [[1], [0]]
        """
        if is_one_shot(detection_events):
            batch, rows = as_batch(detection_events), _one_row(priors=priors, lost=lost)
            return np.asarray(self.predict(batch, bit_packed=bit_packed, **rows)[0])
        width = self.model.observable_count
        return self._rows(self._flips, width, detection_events, bit_packed, priors, lost)

    def predict_with_gap(
        self,
        detection_events: Any,
        *,
        bit_packed: bool = False,
        priors: Any = None,
        lost: Any = None,
    ) -> tuple[Bits, Floats]:
        """Return what `predict` gives, and each shot's gap: ln P(these flips)/P(the runner-up).

        The gap is exact on small models and an estimate on others. It is 0 if other flips seem at
        least as likely, and inf if no others are possible.

        >>> import decoders, stim
        >>> import numpy as np
        >>> dem = stim.DetectorErrorModel("error(0.1) D0 L0 \\n error(0.1) D0 D1 \\n error(0.1) D1")
        >>> flips, gaps = decoders.from_dem(dem).predict_with_gap([[1, 0], [0, 0]])
        >>> flips.tolist(), np.exp(gaps).round().tolist()
        ([[1], [0]], [9.0, 729.0])
        """
        if is_one_shot(detection_events):
            batch, rows = as_batch(detection_events), _one_row(priors=priors, lost=lost)
            flips, gaps = self.predict_with_gap(batch, bit_packed=bit_packed, **rows)
            return flips[0], gaps[0]
        events = self._checker.shaped(detection_events, packed := bool(bit_packed))
        chunks = self._map(self._flips_and_gaps, events, packed, priors, lost)
        flips, gaps = map(np.concatenate, zip(*chunks, strict=True))
        return np.packbits(flips, axis=1, bitorder="little") if packed else flips, gaps

    def decode_with_detail(self, syndromes: Any) -> Detail:
        """Return a `Detail`, with what `decode_batch` gives and how each shot was decided."""
        shots = self._checker.shaped([syndromes] if is_one_shot(syndromes) else syndromes, False)
        chunks = self._map(self._solver.detail, shots, False)
        faults, proved, stage = map(np.concatenate, zip(*chunks, strict=True))
        corrections, weights = self.model.corrections_of(faults), faults.sum(axis=1, dtype=int)
        return Detail(corrections, faults, weights, proved, np.array(STAGES)[stage])

    def stream(self, *, correction: bool = False) -> Stream:
        """Return a `Stream`, which decodes one shot at a time while its detectors come in.

        With `correction` it keeps the whole correction, not only its flips. That takes about twice
        as long, and memory that grows with the rounds.
        """
        sliding, keeps = self._streaming, bool(correction)
        return Stream(
            self.model,
            WindowedShot(sliding, keeps) if sliding else BufferedShot(self._solver, keeps),
            keeps,
        )

    @cached_property
    def _streaming(self) -> Sliding | None:
        if isinstance(self._solver, Sliding):
            return self._solver
        return sliding_for(self.model, *self._terms, is_streamed=True)

    @cached_property
    def windows(self) -> tuple[int, int] | None:
        """The rounds of a sliding window and how many it commits. None if batches use none."""
        return self._solver.sequences[0].sizes[:] if isinstance(self._solver, Sliding) else None

    @cached_property
    def guaranteed_weight(self) -> int | None:
        """If up to this many faults make a syndrome, no such set is likelier than the correction.

        None means any number, which `auto` reaches on a graph without windows. 0 means that there
        is no guarantee, as for the other methods.
        """
        return self._solver.guaranteed_weight

    @cached_property
    def undecided(self) -> int:
        """How many independent logicals a matching method leaves to its low-weight solve."""
        unseen = []
        for part, plan in self._solver.plans:
            if plan.ensemble and plan.ensemble.undecided:
                flips = gf2.left_null_space(plan.ensemble.decided.T)
                unseen += gf2.to_ints(part.spread_over_observables(flips))
        return len(gf2.Span(unseen))

    def graphs(self) -> list[Any]:
        """Return the symmetry graphs of a matching method, as networkx MultiGraphs.

        Nodes have a `detector`. Edges have a `weight`, the `faults` on them and their `crossings`,
        a bit for each row of the graph's `logicals`, which are sums of observables.
        """
        ensembles = (plan.ensemble for _, plan in self._solver.plans if plan.ensemble)
        return [graph.to_networkx() for ensemble in ensembles for graph in ensemble.graphs]

    @cached_property
    def _priors(self) -> ShotPriors:
        return ShotPriors(self.model._written_out)

    @cached_property
    def _direct(self) -> DirectRanking:
        own = {key: self.settings[key] for key in ("effort", "seed") if key in self.settings}
        return DirectRanking(self._priors.model, AutoSettings(**own))

    @cached_property
    def _lost_atoms(self) -> LostAtoms:
        return LostAtoms(self.model, self._priors.model.priors)

    def _fault_priors(self, shots: Shots) -> Floats | None:
        """Return the shots' own, if they have any. Only `auto` infers when an atom was lost."""
        if shots.lost is not None and shots.lost.any():
            times = self._direct.loss_times if self.method == "auto" else None
            return self._lost_atoms.priors(shots, times)
        return None if shots.priors is None else self._priors.of_faults(shots.priors)

    def _faults(self, shots: Shots) -> Bits:
        return self._faults_under(shots, self._fault_priors(shots))

    def _faults_under(self, shots: Shots, priors: Floats | None) -> Bits:
        """Rows of the model's faults, and with priors also of any that only those allow."""
        if priors is None:
            return self._solver.faults(shots)
        faults, usual = np.zeros(priors.shape, np.uint8), self._priors.are_usual(priors)
        if usual.any():
            faults[usual, : self.model.fault_count] = self._solver.faults(shots.only(usual))
        others = shots._replace(priors=priors).only(~usual)
        faults[~usual] = (
            self._direct.decode(others) if self.method == "auto" else self._anew(others)
        )
        return faults

    def _anew(self, shots: Shots) -> Bits:
        """The paper's methods and BP-OSD have their priors built in."""
        assert shots.priors is not None
        faults = np.zeros(shots.priors.shape, np.uint8)
        rows, kinds = np.unique(shots.priors, axis=0, return_inverse=True)
        for kind, row in enumerate(rows):
            decoder = Decoder(self._priors.model_with(row), self.method, 1, self.settings)
            alike = kinds.ravel() == kind
            faults[alike, : decoder.model.fault_count] = decoder._solver.faults(shots.only(alike))
        return faults

    def _corrections(self, shots: Shots) -> Bits:
        faults, count = self._faults(shots), self.model.fault_count
        if (beyond := faults[:, count:].any(axis=1)).any():
            raise ShotError(
                int(shots.numbers[beyond.argmax()]),
                "is best explained with an error line whose probability in the model is 0, and a "
                "correction has no bit for that; use decode_to_lines or predict",
            )
        return self.model.corrections_of(faults[:, :count])

    def _flips(self, shots: Shots) -> Bits:
        if (priors := self._fault_priors(shots)) is not None:
            return self._priors.model.flips_of(self._faults_under(shots, priors))
        return self._solver.flips(shots)

    def _flips_and_gaps(self, shots: Shots) -> tuple[Bits, Floats]:
        model, priors = self._priors.model, self._fault_priors(shots)
        faults = self._faults_under(shots, priors)
        faults = np.pad(faults, ((0, 0), (0, model.fault_count - faults.shape[1])))
        return model.flips_of(faults), self._direct.gaps(faults, priors)

    def _rows(
        self, step: Callable[[Shots], Bits], width: int, events: Any, packed: bool, *given: Any
    ) -> Bits:
        events = self._checker.shaped(events, packed := bool(packed))
        # Filling one array lets every chunk reuse the same scratch memory, which is far faster.
        out = np.empty((len(events), (width + 7) // 8 if packed else width), np.uint8)

        def fill(shots: Shots) -> None:
            rows, start = step(shots), shots.numbers[0] if len(shots.numbers) else 0
            rows = np.packbits(rows, axis=1, bitorder="little") if packed else rows
            out[start : start + len(rows)] = rows

        self._map(fill, events, packed, *given)
        return out

    def _map(
        self,
        step: Callable[[Shots], Result],
        events: Ints,
        packed: bool,
        priors: Any = None,
        lost: Any = None,
    ) -> list[Result]:
        size = self._solver.chunk_shots
        if priors is not None and lost is not None:
            raise InputError("give either priors or lost, since the losses set the priors")
        if priors is not None:
            priors = self._priors.shaped(priors, len(events))
        if lost is not None:
            lost = self._lost_atoms.shaped(lost, len(events), packed)
        if priors is not None or lost is not None:
            size = _PRIOR_ENTRIES // (self.model.fault_count + 1)
        size = min(max(size, _MIN_CHUNK), _MAX_CHUNK)
        size = min(size, max(1, -(-len(events) // self.threads)))
        starts = range(0, max(len(events), 1), size)

        def run(start: int) -> Result:
            heed_limit()
            bits = self._checker.bits(events[start : start + size], start, packed)
            own = None if priors is None else checked_priors(priors[start : start + size], start)
            shots = Shots(bits, np.arange(start, start + len(bits)), own)
            if lost is None:
                return step(shots)
            rows = self._lost_atoms.checker.bits(lost[start : start + size], start, packed)
            return step(shots._replace(lost=rows))

        if self.threads == 1 or len(starts) == 1:
            return list(map(run, starts))
        with time_limit(math.inf) as limit, ThreadPoolExecutor(self.threads) as pool:
            try:
                chunks = [pool.submit(copy_context().run, run, start) for start in starts]
                return [chunk.result() for chunk in chunks]
            finally:
                # After an error or Ctrl-C, the threads end at their next pause.
                limit.stop()

    def __reduce__(self) -> tuple[Any, ...]:
        # PyMatching and ldpc objects do not pickle, so a decoder is built anew from its model.
        return Decoder, (self.model, self.method, self.threads, self.settings)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Decoder):
            return NotImplemented
        return all(getattr(self, n) == getattr(other, n) for n in ("method", "settings", "model"))

    def __hash__(self) -> int:
        return hash((self.method, self.model))

    def __repr__(self) -> str:
        return f"<{self.method} decoder for {self.model!r}>"
