"""The one path through every decoder: check the shots, split them by part, run its stages, join."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from decoders.methods.table import method_named
from decoders.model.error_model import ErrorModel
from decoders.model.normal_form import NormalForm
from decoders.model.shots import ShotChecker, is_one_shot
from decoders.stages.batch import SOLVE, STAGES, Batch, run_stages
from tdn import InputError
from tdn.interface import Bits, ByValue, Ints, gf2, instance, whole

Result = TypeVar("Result")
_MIN_CHUNK, _MAX_CHUNK = 16, 16_384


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
        self.model, entry = instance(model, ErrorModel, "the model"), method_named(method)
        own = entry.settings.of(entry.name, instance(settings or {}, dict, "the settings"))
        self.method, self.settings = entry.name, asdict(own)
        self.threads = whole(threads, "threads", 1)
        if entry.left_right and not model.sides:
            raise InputError(
                "the L/R pre-decoder needs to know the left and right qubits, which a detector "
                "error model or a bare matrix does not say; use the same method without lr-"
            )
        self._form = NormalForm(model, join_graphs=entry.is_exact_on_graphs)
        if entry.matches_on_symmetries:
            self._require_a_symmetry()
        self._plans = [entry.planner(part, entry, own) for part in self._form.parts]
        self._checker = ShotChecker(self._form)

    def _require_a_symmetry(self) -> None:
        parts = self._form.parts
        needed = any(part.observable_count for part in parts)
        if needed and not any(model.placements for model in [*parts, self.model]):
            raise InputError(
                "matching needs a symmetry, a set of detectors that every fault flips evenly, and "
                "this model has none; the methods auto and bposd decode without one"
            )

    def decode(self, syndrome: Any) -> Bits:
        """A correction with exactly this syndrome: n bits, or [X | Z] under depolarizing noise.

        Over several rounds it is the net correction of the qubits. For a detector error model it
        has a bit for each fault of `model`.
        """
        if hasattr(syndrome, "toarray"):
            syndrome = syndrome.toarray().ravel() if 1 in syndrome.shape else syndrome.toarray()
        return np.asarray(self.decode_batch([syndrome])[0])

    def decode_batch(self, syndromes: Any, *, bit_packed: bool = False) -> Bits:
        """One correction per row of `syndromes`, far faster than `decode` on each.

        With `bit_packed`, rows in and out are stim's b8 bytes.
        """
        return self._rows(self._corrections, self.model.correction_length, syndromes, bit_packed)

    def predict(self, detection_events: Any, *, bit_packed: bool = False) -> Bits:
        """The observable flips of each row's correction, shots by observables.

        A single shot gives a single row. With `bit_packed`, rows in and out are stim's b8 bytes.

        >>> import decoders, stim
        >>> dem = stim.DetectorErrorModel("error(0.1) D0 L0 \\n error(0.1) D0 D1 \\n error(0.1) D1")
        >>> decoders.from_dem(dem).predict([[1, 0], [1, 1]]).tolist()
        [[1], [0]]
        """
        if is_one_shot(detection_events):
            shot = (
                detection_events.toarray()
                if hasattr(detection_events, "toarray")
                else detection_events
            )
            return np.asarray(self.predict([shot], bit_packed=bit_packed)[0])
        return self._rows(self._flips, self.model.observable_count, detection_events, bit_packed)

    def decode_with_detail(self, syndromes: Any) -> Detail:
        """`decode_batch`, with how each shot was decided: a `Detail`."""
        shots = self._checker.shaped([syndromes] if is_one_shot(syndromes) else syndromes, False)
        chunks = self._map(lambda chunk, _: self._detail(chunk), shots, False)
        faults, proved, stage = map(np.concatenate, zip(*chunks, strict=True))
        corrections, weights = self.model.corrections_of(faults), faults.sum(axis=1, dtype=int)
        return Detail(corrections, faults, weights, proved, np.array(STAGES)[stage])

    @cached_property
    def guaranteed_weight(self) -> int | None:
        """If up to this many faults make a syndrome, no such set is likelier than the correction.

        None means any number, which `auto` reaches on a graph. 0 means that there is no guarantee,
        as for the other methods.
        """
        # A set of few faults is that many changes, and more, from the faults likelier than ½.
        radii = [
            max(plan.radius - self._form.assumed_in(part), 0)
            for part, plan in zip(self._form.parts, self._plans, strict=True)
            if plan.radius is not None
        ]
        return min(radii, default=None if self.model.is_graph else self.model.fault_count)

    @cached_property
    def undecided(self) -> int:
        """How many independent logicals a matching method leaves to its low-weight solve."""
        unseen = []
        for part, plan in zip(self._form.parts, self._plans, strict=True):
            if plan.panel and plan.panel.undecided:
                flips = gf2.left_null_space(plan.panel.decided.T)
                unseen += gf2.to_ints(part.spread_over_observables(flips))
        return len(gf2.Span(unseen))

    def graphs(self) -> list[Any]:
        """The symmetry graphs of a matching method, as networkx MultiGraphs.

        Nodes have a `detector`. Edges have a `weight`, the `faults` on them and their `crossings`,
        a bit for each row of the graph's `logicals`, which are sums of observables.
        """
        panels = (plan.panel for plan in self._plans if plan.panel)
        return [graph.to_networkx() for panel in panels for graph in panel.graphs]

    def _solve(self, syndromes: Bits, flips_only: bool = False) -> tuple[Bits, list[Batch]]:
        """Rows of the model's faults, and the batch of each part behind them."""
        form, batches = self._form, []
        for part, plan, own in zip(form.parts, self._plans, form.split(syndromes), strict=True):
            unseen = flips_only and not part.observable_count
            batches.append(run_stages(() if unseen else plan.stages, Batch(part, own, flips_only)))
        return form.join(syndromes, [batch.held.faults for batch in batches]), batches

    def _corrections(self, syndromes: Bits) -> Bits:
        return self.model.corrections_of(self._solve(syndromes)[0])

    def _flips(self, syndromes: Bits) -> Bits:
        faults, batches = self._solve(syndromes, flips_only=True)
        flips = self.model.flips_of(faults)
        for part, batch in zip(self._form.parts, batches, strict=True):
            if batch.owed_flips is not None and batch.owed_flips.any():
                flips ^= part.spread_over_observables(batch.owed_flips)
        return flips

    def _detail(self, syndromes: Bits) -> tuple[Bits, Ints, Bits]:
        faults, batches = self._solve(syndromes)
        proved = np.ones(len(faults), bool)
        stage = batches[-1].held.stage if batches else np.full(len(faults), SOLVE, np.uint8)
        for batch in batches:
            proved &= batch.held.cost <= batch.held.floor
            stage = np.where(batch.syndromes.any(axis=1), batch.held.stage, stage)
        return faults, proved, stage

    def _rows(self, step: Callable[[Bits], Bits], width: int, shots: Any, packed: bool) -> Bits:
        shots = self._checker.shaped(shots, packed := bool(packed))
        # Filling one array lets every chunk reuse the same scratch memory, which is far faster.
        out = np.empty((len(shots), (width + 7) // 8 if packed else width), np.uint8)

        def fill(chunk: Bits, start: int) -> None:
            rows = step(chunk)
            rows = np.packbits(rows, axis=1, bitorder="little") if packed else rows
            out[start : start + len(chunk)] = rows

        self._map(fill, shots, packed)
        return out

    def _map(self, step: Callable[[Bits, int], Result], shots: Ints, packed: bool) -> list[Result]:
        entries = max((plan.chunk_entries for plan in self._plans), default=1 << 22)
        size = min(max(entries // (self.model.fault_count + 1), _MIN_CHUNK), _MAX_CHUNK)
        size = min(size, max(1, -(-len(shots) // self.threads)))
        starts = range(0, max(len(shots), 1), size)

        def run(start: int) -> Result:
            return step(self._checker.checked(shots[start : start + size], start, packed), start)

        if self.threads == 1 or len(starts) == 1:
            return list(map(run, starts))
        with ThreadPoolExecutor(self.threads) as pool:
            return list(pool.map(run, starts))

    def __reduce__(self) -> tuple[Any, ...]:
        # PyMatching and ldpc objects do not pickle, so a decoder is built anew from its model.
        return Decoder, (self.model, self.method, self.threads, self.settings)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Decoder):
            return NotImplemented
        return (self.method, self.settings, self.model) == (
            other.method,
            other.settings,
            other.model,
        )

    def __hash__(self) -> int:
        return hash((self.method, self.model))

    def __repr__(self) -> str:
        return f"<{self.method} decoder for {self.model!r}>"
