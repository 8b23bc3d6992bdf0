"""Error models of a code block: one round of Pauli noise, or several with faulty measurements."""

from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy import sparse

import tdn
from decoders.model.error_model import ErrorModel
from decoders.model.parity import Parity
from decoders.model.placement import MatchingProblem, Placement
from decoders.model.probabilities import hits, probabilities
from decoders.names import NOISES
from tdn import InputError, LimitError
from tdn.interface import (
    Bits,
    Default,
    Finite,
    FiniteChecks,
    Floats,
    Ints,
    Sparse,
    as_block,
    as_finite_checks,
    choose,
    gf2,
    quick_bounds,
    whole,
)

MAX_FAULTS = 2_000_000
# With more faults a round, a lift is sought only if some logical needs it.
_QUICKLY_LIFTED = 2_000
DETECTED_BY = {"bit-flip": "Z", "phase-flip": "X", "depolarizing": None, "phenomenological": "Z"}


def distance_bound(block: Finite) -> int:
    """Return an upper bound on d: the published one, else a quick search's. 1 if k = 0.

    A Floquet code gets that of an instantaneous code.
    """
    if block.published_distance or not block.k:
        return block.published_distance or 1
    return _searched_bound(block)


@lru_cache(16)
def _searched_bound(block: Any) -> int:
    """An experiment builds a decoder for each rate, and this search would take most of that."""
    return quick_bounds(block if isinstance(block, FiniteChecks) else block.instantaneous()).upper


def fitting_noise(noise: str, block: Any) -> str:
    """Left at its default, the noise is depolarizing for a code that has no Z checks of its own."""
    return "depolarizing" if isinstance(noise, Default) and not block.is_css else noise


class CodeModel(ErrorModel):
    """Each round applies noise to the qubits and measures the checks; the last does so exactly.

    Detector t·m + c compares check c in rounds t and t − 1. The faults are the qubit errors of
    each round (for depolarizing noise all X, all Y, all Z), then the measurement errors.
    """

    def __init__(self, code: Any, p: Any, noise: str, rounds: int | None, q: Any) -> None:
        self.block = block = as_finite_checks(code)
        self.noise = choose(fitting_noise(noise, block), NOISES, "noise")
        self.basis = DETECTED_BY[self.noise]
        if self.basis and not block.is_css:
            raise InputError(
                f"{self.noise} noise needs a CSS code; use depolarizing noise for this one"
            )
        if rounds is None:
            rounds = self.distance if self.noise == "phenomenological" else 1
        self.rounds = rounds = whole(rounds, "the number of rounds", 1)
        self._errors = block.single_errors(self.basis)
        once = gf2.mod2(block.detector_matrix(self.basis) @ self._errors)
        self._checks_per_round, self._faults_per_round = once.shape
        if rounds * sum(once.shape) > MAX_FAULTS:
            raise LimitError(f"{rounds} rounds are over the limit of {MAX_FAULTS:,} faults")
        self._kinds, self._rates = once.shape[1] // block.n, probabilities(p, block.n, "p")
        if q is not None and rounds == 1:
            raise InputError("q is the rate of measurement errors, which needs rounds of 2 or more")
        misreads = probabilities(self._rates.mean() if q is None else q, once.shape[0], "q")
        self._misreads = np.tile(misreads, rounds - 1)
        earlier = np.arange(rounds - 1)
        steps = gf2.sparse([*earlier, *earlier + 1], [*earlier, *earlier], (rounds, rounds - 1))
        checks = [
            sparse.kron(sparse.eye(rounds), once),
            sparse.kron(steps, sparse.eye(once.shape[0])),
        ]
        quiet = sparse.csr_matrix((self._errors.shape[0], len(self._misreads)), dtype=np.uint8)
        self._net_error = gf2.mod2(sparse.hstack([self._errors] * rounds + [quiet]))
        super().__init__(
            sparse.hstack(checks),
            np.concatenate(
                [np.tile(self._rates / self._kinds, rounds * self._kinds), self._misreads]
            ),
            gf2.mod2(block.observables(self.basis)) @ self._net_error,
        )
        self.correction_length = self._errors.shape[0]
        self._rounds = np.repeat(np.arange(rounds), self._checks_per_round)

    @cached_property
    def _corrections(self) -> Parity:
        return Parity(self._net_error)

    def corrections_of(self, faults: Bits) -> Bits:
        return faults if self.fault_count == self.block.n else self._corrections(faults)

    @cached_property
    def symmetries(self) -> Bits:
        return np.tile(self.block.symmetries(self.basis), self.rounds)

    @cached_property
    def distance(self) -> int:
        return distance_bound(self.block)

    @property
    def sides(self) -> list[Ints]:
        if not self.block.geometry.code:
            return []
        cell = np.tile(self.block.qubit_sites[:, 0], self.rounds * self._kinds)
        misreads = np.arange(len(cell), self.fault_count)
        return [np.append(np.flatnonzero(cell == q), misreads) for q in np.unique(cell)]

    @property
    def detector_groups(self) -> Ints:
        groups = np.zeros((self.rounds, self._checks_per_round), np.int64)
        if self.basis is None and self.block.is_css:
            groups[:, self.block.check_indices("X")] = 1
        return groups.ravel()

    @cached_property
    def _geometry(self) -> list[Placement]:
        k, every = self.block.k, np.arange(self._checks_per_round)
        if self.basis or not self.block.is_css:
            same = sparse.eye(self._faults_per_round)
            return [self._placed(self.basis, every, np.arange(self.observable_count), same)]
        return [
            self._placed(
                b, self.block.check_indices(b), rows, self._errors[self.block.error_indices(b)]
            )
            for b, rows in (("Z", np.arange(k, 2 * k)), ("X", np.arange(k)))
        ]

    def _lifted_geometry(self, incomplete: bool) -> list[Placement]:
        if not isinstance(self.block, tdn.CodeBlock):
            return []
        geometry = self.block.geometry
        is_large = self._faults_per_round > _QUICKLY_LIFTED
        suffices = not incomplete and (is_large or (geometry.code and self.block.is_topological))
        if geometry.has_boundary or suffices:
            return []
        return self._lifted

    @cached_property
    def _lifted(self) -> list[Placement]:
        try:
            lift = tdn.lift(as_block(self.block))
        except (tdn.NotTopologicalError, LimitError):
            return []
        if lift.finite is self.block or not len(set(lift.checks)) == len(lift.checks) == len(
            self.block.check_indices(None)
        ):
            return []
        found = []
        for basis, placement in zip(
            self.block.sectors if self.basis is None else [self.basis], self._geometry, strict=True
        ):
            theirs = lift.checks[lift.finite.check_indices(basis)]
            checks = np.searchsorted(self.block.check_indices(basis), theirs)
            faults = np.concatenate(
                [lift.qubits + kind * self.block.n for kind in range(1 if basis else 3)]
            )
            found.append(
                placement.renumbered(MatchingProblem.of_code(lift.finite, basis), checks, faults)
            )
        return found

    def _placed(
        self, basis: str | None, checks: Ints, observables: Ints, faults: Sparse
    ) -> Placement:
        detectors = np.arange(self.rounds)[:, None] * self._checks_per_round + checks
        members = gf2.mod2(sparse.kron(sparse.eye(self.rounds), faults))
        members.resize(members.shape[0], self.fault_count)
        misreads = self.rounds * self._faults_per_round + detectors[:-1].ravel()
        links = gf2.sparse(np.arange(len(misreads)), misreads, (len(misreads), self.fault_count))
        name = f"{basis} checks" if basis else "checks"
        return Placement(
            name, MatchingProblem.of_code(self.block, basis), detectors, observables, members, links
        )

    def _fault_priors(self, rates: Floats) -> Floats:
        """Return the priors of the faults for rows of rates of the qubits, which hold in every
        round.
        """
        if self._kinds == 3:
            # X, Y and Z then have the right odds against I. At ¾, an erasure, all four are alike.
            rates = np.minimum(rates / (3 - 2 * rates), 0.5)
        misreads = np.broadcast_to(self._misreads, (len(rates), len(self._misreads)))
        return np.hstack([np.tile(rates, self.rounds * self._kinds), misreads])

    def faults_by_place(self) -> Ints:
        """Return a row for each qubit in each round, and each measurement, with its
        kinds of fault.
        """
        faults = np.arange(self.fault_count)
        on_qubits, misreads = np.split(faults, [self.rounds * self._faults_per_round])
        kinds = on_qubits.reshape(self.rounds, self._kinds, -1).transpose(0, 2, 1)
        return np.vstack([kinds.reshape(-1, self._kinds), np.tile(misreads[:, None], self._kinds)])

    def _draw(self, faults: Bits, random: np.random.Generator) -> None:
        """A qubit suffers at most one of X, Y and Z in a round."""
        shots, n = len(faults), self.block.n
        shot, place = hits(np.tile(self._rates, self.rounds), shots, random)
        kind = random.integers(self._kinds, size=len(place))
        faults[shot, (place // n * self._kinds + kind) * n + place % n] = 1
        if self.rounds > 1:
            shot, place = hits(self._misreads, shots, random)
            faults[shot, self.rounds * self._faults_per_round + place] = 1

    def __repr__(self) -> str:
        rounds = f" over {self.rounds} rounds" if self.rounds > 1 else ""
        return f"{self.noise} noise on {self.block.label}{rounds}: {self.fault_count} faults"
