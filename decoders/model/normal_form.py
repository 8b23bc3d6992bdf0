"""Bring any error model to the one form that the methods see, and their answers back.

1. A fault likelier than ½ is assumed, and its absence becomes the fault.
2. Faults that cannot happen, and faults that no detector sees, are left out.
3. Faults of prior ½ are eliminated, each with one detector.
4. Of faults with the same detectors, the likeliest stands for all.
5. What is left falls into independent parts. One that has a single fault needs no decoder.

No step changes which corrections are likeliest.
"""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from decoders.model.error_model import ErrorModel
from decoders.model.gauges import Substitution, substitute
from decoders.model.parity import Parity
from decoders.model.part import Origin, Part
from tdn.interface import Bits, Floats, Ints, Sparse, eliminate_gauges, gf2, odd_probability

# Beyond this many parts, a method that is exact on graphs may take all its graphs as one part.
_MANY_PARTS = 16
# 1 − (1 − p) is not quite p in floating point, and a tie should not turn on that.
_PRIOR_BITS = 34


class NormalForm:
    """`parts` are in rising order of size. `assumed` marks the faults of step 1."""

    def __init__(self, model: ErrorModel, join_graphs: bool = False) -> None:
        self.model, self.assumed = model, (model.priors > 0.5).view(np.uint8)
        self._offset = gf2.matmul(model.checks, self.assumed)
        rarer = _rounded(np.minimum(model.priors, 1 - model.priors))
        possible = gf2.mod2(model.checks.multiply(rarer > 0))
        self._reduced = eliminate_gauges(possible, model.observables, np.flatnonzero(rarer == 0.5))
        faults, merged = _representatives(self._reduced.checks, rarer)
        checks = self._reduced.checks[:, faults]
        detector_labels, fault_labels = _components(checks, join_graphs)
        self.parts, self._lone = list[Part](), dict[int, Ints]()
        for rows, columns in zip(_grouped(detector_labels), _grouped(fault_labels), strict=False):
            if len(columns) == 1:
                self._lone[int(faults[columns[0]])] = rows
            else:
                own = faults[columns]
                self.parts.append(
                    self._part(checks[rows][:, columns], rows, own, merged[columns], rarer)
                )
        self.parts.sort(key=lambda part: part.fault_count)
        self._untouched = np.flatnonzero(detector_labels < 0)
        self._steps = self._substitution()

    def _part(
        self, checks: Sparse, rows: Ints, faults: Ints, merged: Floats, rarer: Floats
    ) -> Part:
        observables = self._reduced.observables[:, faults]
        touched = np.flatnonzero(np.diff(observables.indptr))
        no_gauges = not len(self._reduced.gauges)
        origin = Origin(
            model=self.model,
            detectors=rows,
            faults=faults,
            observables=touched,
            plain=no_gauges
            or not self._reduced.gauge_faults[:, faults].nnz + self._combined[rows].sum(),
            complete=no_gauges and len(rows) == self.model.detector_count and bool(rarer.all()),
        )
        return Part(checks, merged, observables[touched], rarer[faults], origin)

    @cached_property
    def _combined(self) -> Ints:
        return np.asarray(np.diff(self._reduced.sums.indptr) > 1)

    def _substitution(self) -> Substitution:
        """A lone fault is the value of its first detector. The gauges come after those."""
        reduced, firsts = self._reduced, [rows[0] for rows in self._lone.values()]
        no_faults = gf2.sparse([], [], (len(firsts), self.model.fault_count))
        return Substitution.of(
            np.concatenate([list(self._lone), reduced.gauges]),
            sparse.vstack([reduced.sums[firsts], reduced.gauge_detectors], format="csr"),
            sparse.vstack([no_faults, reduced.gauge_faults], format="csr"),
        )

    def without_assumed(self, syndromes: Bits) -> Bits:
        """Return the model's syndromes, less those of the assumed faults.

        The other methods take these.
        """
        return syndromes ^ self._offset if self._offset.any() else syndromes

    @cached_property
    def _sums(self) -> Parity:
        return Parity(self._reduced.sums)

    def split(self, syndromes: Bits) -> list[Bits]:
        """Return the syndromes of each part."""
        if self._combined.any():
            syndromes = self._sums(syndromes)
        return [
            syndromes if part.origin.complete else syndromes.take(part.origin.detectors, axis=1)
            for part in self.parts
        ]

    @property
    def adds_faults(self) -> bool:
        """Whether `join` may give any besides those of the parts."""
        return bool(len(self._steps.targets) or self.assumed.any())

    def join(self, syndromes: Bits, solutions: list[Bits]) -> Bits:
        """Return rows of the model's faults with these syndromes, from rows of each
        part's faults.
        """
        if len(self.parts) == 1 and self.parts[0].fault_count == self.model.fault_count:
            faults = solutions[0]
        else:
            faults = np.zeros((len(syndromes), self.model.fault_count), np.uint8)
            for part, solution in zip(self.parts, solutions, strict=True):
                faults[:, part.origin.faults] = solution
        if len(self._steps.targets):
            substitute(self._steps, syndromes, faults)
        return faults ^ self.assumed if self.assumed.any() else faults

    @cached_property
    def constraints(self) -> Sparse:
        """Sets of the model's detectors. A syndrome is possible just if it is even on them all."""
        sums = self._reduced.sums
        blocks = [sums[self._untouched]]
        pairs = np.array([(rows[0], row) for rows in self._lone.values() for row in rows[1:]], int)
        blocks += [sums[pairs[:, 0]] + sums[pairs[:, 1]]] if len(pairs) else []
        blocks += [gf2.mod2(part.symmetries) @ sums[part.origin.detectors] for part in self.parts]
        stacked = gf2.mod2(sparse.vstack(blocks))
        return stacked[np.diff(stacked.indptr) > 0]

    def assumed_in(self, part: Part) -> int:
        """Return how many assumed faults, other than certain ones, touch a part."""
        likely = np.flatnonzero(self.assumed & (self.model.priors < 1))
        seen = gf2.mod2(self._reduced.sums[part.origin.detectors] @ self.model.checks[:, likely])
        return len(np.unique(seen.indices))


def _rounded(priors: Floats) -> Floats:
    mantissa, exponent = np.frexp(priors)
    return np.asarray(np.ldexp(np.rint(np.ldexp(mantissa, _PRIOR_BITS)), exponent - _PRIOR_BITS))


def _representatives(checks: Sparse, priors: Floats) -> tuple[Ints, Floats]:
    """The likeliest of each set of parallel faults, in the model's order, and the set's prior."""
    order = np.argsort(-priors, kind="stable")
    firsts, members = gf2.equal_columns(checks[:, order])
    back = np.argsort(order[firsts])
    return order[firsts][back], odd_probability(members, priors[order])[back]


def _components(checks: Sparse, join_graphs: bool) -> tuple[Ints, Ints]:
    """A label from 0 up for each detector and fault; −1 for a detector that no fault flips."""
    detector_count, fault_count = checks.shape
    if not fault_count:
        return np.full(detector_count, -1), np.zeros(0, np.int64)
    tanner = sparse.bmat([[None, checks], [checks.T, None]])
    _, labels = connected_components(tanner, directed=False)
    sizes = np.bincount(labels[detector_count:], minlength=len(labels))
    if join_graphs and np.count_nonzero(sizes > 1) > _MANY_PARTS:
        graphs = sizes > 1
        graphs[labels[detector_count:][np.diff(checks.tocsc().indptr) > 2]] = False
        labels = np.where(graphs[labels], graphs.argmax(), labels)
    used = sizes[labels] > 0
    numbered = np.where(used, np.searchsorted(np.unique(labels[used]), labels), -1)
    return numbered[:detector_count], numbered[detector_count:]


def _grouped(labels: Ints) -> list[Ints]:
    """The places of label 0, of label 1, and so on."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.searchsorted(labels[order], np.arange(labels.max(initial=-1) + 1)))[
        1:
    ]
