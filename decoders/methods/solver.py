"""A method on a model as a whole: split the shots by part, run each part's stages, and join."""

import numpy as np

from decoders.methods.settings import Settings
from decoders.methods.table import Method
from decoders.model.error_model import ErrorModel
from decoders.model.normal_form import NormalForm
from decoders.model.shots import Constraints, Shots
from decoders.stages.batch import SOLVE, UNSOLVED, Batch, run_stages
from tdn import InputError
from tdn.interface import Bits, Ints


class Solver:
    """`plans` pairs each part with its plan. It likes about `chunk_shots` shots at a time."""

    def __init__(self, model: ErrorModel, method: Method, settings: Settings) -> None:
        if method.left_right and not model.sides:
            raise InputError(
                "the L/R pre-decoder needs to know the left and right qubits, which a detector "
                "error model or a bare matrix does not say; use the same method without lr-"
            )
        self.model, self.form = model, NormalForm(model, join_graphs=method.is_exact_on_graphs)
        if method.matches_on_symmetries:
            self._require_a_symmetry()
        self.plans = [(part, method.planner(part, method, settings)) for part in self.form.parts]
        self._constraints = Constraints(self.form)
        entries = max((plan.chunk_entries for _, plan in self.plans), default=1 << 22)
        self.chunk_shots = entries // (model.fault_count + 1)

    def _require_a_symmetry(self) -> None:
        parts = self.form.parts
        needed = any(part.observable_count for part in parts)
        if needed and not any(model.placements for model in [*parts, self.model]):
            raise InputError(
                "matching needs a symmetry, a set of detectors that every fault flips evenly, and "
                "this model has none; the methods auto and bposd decode without one"
            )

    @property
    def guaranteed_weight(self) -> int | None:
        # A set of few faults is that many changes, and more, from the faults likelier than ½.
        radii = [
            max(plan.radius - self.form.assumed_in(part), 0)
            for part, plan in self.plans
            if plan.radius is not None
        ]
        return min(radii, default=None if self.model.is_graph else self.model.fault_count)

    def are_possible(self, syndromes: Bits) -> Ints:
        return np.asarray(
            ~self._constraints.broken(self.form.without_assumed(syndromes)).any(axis=1)
        )

    def faults_for(self, syndromes: Bits) -> Bits:
        """Return rows of the model's faults, for syndromes that are known to be possible."""
        return self._solve(self.form.without_assumed(syndromes))[0]

    def faults(self, shots: Shots) -> Bits:
        return self._solve(self._constraints.possible(shots))[0]

    def flips(self, shots: Shots) -> Bits:
        syndromes = self._constraints.possible(shots)
        batches = self._batches(syndromes, flips_only=True)
        flips = self._flips_of_faults(syndromes, batches)
        for part, batch in zip(self.form.parts, batches, strict=True):
            if batch.known_flips is not None and batch.known_flips.any():
                flips ^= part.spread_over_observables(batch.known_flips)
        return flips

    def _flips_of_faults(self, syndromes: Bits, batches: list[Batch]) -> Bits:
        """Most shots of a circuit have no faults written, and their rows are slow to read."""
        written = np.any([batch.best.cost < UNSOLVED for batch in batches], axis=0)
        if self.form.adds_faults or 2 * written.sum() > len(syndromes) or not batches:
            return self.model.flips_of(self.form.join(syndromes, [b.best.faults for b in batches]))
        flips = np.zeros((len(syndromes), self.model.observable_count), np.uint8)
        solutions = [batch.best.faults[written] for batch in batches]
        flips[written] = self.model.flips_of(self.form.join(syndromes[written], solutions))
        return flips

    def detail(self, shots: Shots) -> tuple[Bits, Ints, Bits]:
        """Return the faults, whether they are proved minimal, and the stage that found them."""
        faults, batches = self._solve(self._constraints.possible(shots))
        proved = np.ones(len(faults), bool)
        stage = batches[-1].best.stage if batches else np.full(len(faults), SOLVE, np.uint8)
        for batch in batches:
            proved &= batch.best.cost <= batch.best.lower_bound
            stage = np.where(batch.syndromes.any(axis=1), batch.best.stage, stage)
        return faults, proved, stage

    def _solve(self, syndromes: Bits) -> tuple[Bits, list[Batch]]:
        batches = self._batches(syndromes)
        return self.form.join(syndromes, [batch.best.faults for batch in batches]), batches

    def _batches(self, syndromes: Bits, flips_only: bool = False) -> list[Batch]:
        batches = []
        for (part, plan), own in zip(self.plans, self.form.split(syndromes), strict=True):
            batches.append(batch := Batch(part, own, flips_only, flips_only and plan.knows_flips))
            if part.observable_count or not flips_only:
                run_stages(plan.review, run_stages(plan.stages, batch))
        return batches
