"""What can go wrong in a circuit or an error model, as far as its distance is concerned.

A fault is one outcome of one noise channel. Heralds and gauges are no reason to think it detected.
docs/circuit-distance.md says why.
"""

import re
from typing import Any

import numpy as np
import stim
from scipy import sparse

from tdn.errors import InputError
from tdn.faults import channels
from tdn.faults.dem import DemFaults, error_lines, read_dem
from tdn.faults.gauges import eliminate_gauges
from tdn.faults.stim_models import analyzed, check_size, error_model
from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse
from tdn.support.arguments import described
from tdn.support.notices import notify

# stim may round depolarizing noise below this away.
_FAINT = 1e-12
_FAINTLY = r"DEPOLARIZE[12](\[[^\]]*\])?\([\d.]+e-(1[2-9]|[2-9]\d|\d\d\d)"
_SPECIAL = re.compile(rf"^ *({'|'.join(channels.DISJOINT)}|ELSE_|{_FAINTLY})", re.MULTILINE)


def is_disjoint(name: str, rates: tuple[float, ...]) -> bool:
    """Return whether stim's own errors may differ from the outcomes of this instruction."""
    return name in channels.DISJOINT or (name.startswith("DEPOLARIZE") and rates[0] < _FAINT)


class Outcomes:
    """The outcomes of all the noise of a `circuit`, which is None for an error model alone.

    dem: the model that the user has. A witness marks its error lines.
    read: the outcomes, one on each line, with the faults that merge them.
    channels: for each outcome, a number that those which exclude it share, or −1.
    lines: for each outcome, the error line that flips the same.
    missing: the texts of outcomes that have no such line. They are numbered after the last.
    checks: what the faults flip, without the heralds and without what the gauges make random.
    is_heralded: whether each fault fires a herald.
    """

    def __init__(self, source: Any) -> None:
        if not isinstance(source, stim.Circuit | stim.DetectorErrorModel):
            raise InputError(
                f"expected a stim.Circuit or stim.DetectorErrorModel, not {described(source)}; "
                "their from_file reads one, and a code has the method distance()"
            )
        check_size(source)
        self.circuit = source.copy() if isinstance(source, stim.Circuit) else None
        self.dem, self.has_gauges = (
            (source.copy(), False) if self.circuit is None else error_model(source)
        )
        check_size(self.dem)
        self.read = read_dem(self.dem)
        self.line_count = len(self.read.line_priors)
        self.channels, self.lines = np.full(self.line_count, -1), np.arange(self.line_count)
        self.missing, heralds = list[tuple[str, str]](), np.zeros(0, np.int64)
        self.is_tagged = self.circuit is not None and bool(_SPECIAL.search(str(source)))
        if self.is_tagged:
            self._take_channels_apart(source)
            heralds = channels.herald_detectors(source)
        checks = self.read.system.checks
        self.is_heralded = checks[heralds].getnnz(axis=0) > 0
        if self.circuit is None:
            checks = _without(checks, _gauges_among(self.read))
        elif self.has_gauges:
            clean = analyzed(source.without_noise(), allows_gauges=True)
            checks = _without(checks, read_dem(clean).system.checks)
        is_kept = ~np.isin(range(checks.shape[0]), heralds)
        self.checks = gf2.mod2(checks.multiply(is_kept[:, None])) if len(heralds) else checks

    def _take_channels_apart(self, circuit: stim.Circuit) -> None:
        apart = channels.with_plain_outcomes(channels.tagged(circuit, is_disjoint))
        check_size(dem := analyzed(apart, self.has_gauges))
        stims, self.read, self.channels = self.read, read_dem(dem), channels.channels_of(dem)
        known = dict(zip(_hashes(stims), _likeliest_lines(stims).tolist(), strict=True))
        own = np.array([known.get(each, -1) for each in _hashes(self.read)], np.int64)
        if len(lacking := np.flatnonzero(own < 0)):
            texts = error_lines(dem)
            self.missing = [texts[line] for line in _likeliest_lines(self.read)[lacking]]
            own[lacking] = self.line_count + np.arange(len(lacking))
            self.line_count += len(lacking)
        faults, outcomes = self.read.members[: len(own)].nonzero()
        self.lines = np.full(len(self.channels), -1)
        self.lines[outcomes] = own[faults]


def _gauges_among(read: DemFaults) -> Sparse:
    """A model alone shows a gauge only by its probability. If all have ½, that is a placeholder."""
    is_half = np.isclose(read.priors, 0.5, rtol=0, atol=1e-12)
    is_gauge = is_half & (read.system.observables.getnnz(axis=0) == 0) & ~is_half.all()
    if is_gauge.any():
        notify(
            f"{is_gauge.sum():,} errors of probability ½ were taken for gauges, as stim's "
            "allow_gauge_detectors writes them, so they count as no fault"
        )
    return read.system.checks[:, np.flatnonzero(is_gauge)]


def _without(checks: Sparse, gauges: Sparse) -> Sparse:
    """Only the sums of detectors that no gauge flips can tell of a fault."""
    if not (count := gauges.shape[1]):
        return checks
    both = gf2.mod2(sparse.hstack([gauges, checks]))
    return eliminate_gauges(both, both[:0], np.arange(count)).checks[:, count:]


def _hashes(read: DemFaults) -> list[int]:
    targets = sparse.vstack([read.system.checks, read.system.observables])
    return list(gf2.column_hashes(targets).tolist())


def _likeliest_lines(read: DemFaults) -> Ints:
    faults, lines = read.members[: read.system.fault_count].nonzero()
    order = np.lexsort([-read.line_priors[lines], faults])
    return np.asarray(lines[order][np.unique(faults[order], return_index=True)[1]])
