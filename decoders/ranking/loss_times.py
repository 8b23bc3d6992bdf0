"""BP that also infers when each missing atom was lost.

The usual priors mix all the times at which an atom may have been lost (arXiv:2502.20558), as if it
could be lost at several. Here one more factor for each atom makes those times exclusive. Its
messages are the priors by which the classes are then ranked.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from decoders.lanes import LANES, aligned
from decoders.model.envelopes import LostAtom
from decoders.ranking import sum_product as bp
from decoders.ranking.ranker import Ranker
from decoders.ranking.sum_product import Beliefs, Graph
from decoders.tuning import LOSS
from tdn.interface import Bits, Floats, Ints, heed_limit, inlined, lean_kernel

# An atom has a `lane`, and so many `faults` and `times` from its places in the other arrays.
_ATOM = np.dtype(
    [(name, np.int64) for name in ("lane", "faults", "times", "fault", "time", "entry")]
)
_STEP, _LARGEST = LOSS.step, 1e250


class _Atoms(NamedTuple):
    """Those of up to 16 shots, end to end.

    inside: for each fault, the chance that it is in the envelope, by all evidence but its own.
    gains: how much better the envelope explains that evidence than the fault's usual prior does.
    weights: of the times, by all evidence.
    """

    records: Ints
    faults: Ints
    envelopes: Ints
    chances: Floats
    inside: Floats
    gains: Floats
    weights: Floats

    @classmethod
    def of(cls, shots: Sequence[Sequence[LostAtom]]) -> Self:
        atoms = [atom for own in shots for atom in own]
        records = np.zeros(len(atoms), _ATOM)
        records["lane"] = np.repeat(np.arange(len(shots)), list(map(len, shots)))
        records["times"], records["faults"] = np.transpose([a.envelopes.shape for a in atoms])
        sizes = records["faults"], records["times"], records["faults"] * records["times"]
        for name, own in zip(("fault", "time", "entry"), sizes, strict=True):
            records[name] = np.cumsum(own) - own
        faults = np.concatenate([atom.faults for atom in atoms])
        chances = np.concatenate([atom.chances for atom in atoms])
        envelopes = np.concatenate([atom.envelopes.ravel() for atom in atoms])
        inside = np.concatenate([2 * atom.mixed for atom in atoms])
        return cls(records, faults, envelopes, chances, inside, inside.copy(), chances.copy())


class _Model(NamedTuple):
    """Each fault has a row of the `odds` of BP and two `projections`, or the count for none.

    usual: for each fault, the odds that anything else has the same effect.
    """

    graph: Graph
    rows: Ints
    projections: Ints
    odds: Floats
    usual: Floats


@inlined
def _write_odds(model: _Model, atoms: _Atoms, odds: Floats) -> None:
    for atom in atoms.records:
        for fault in atoms.faults[atom.fault : atom.fault + atom.faults]:
            odds[model.rows[fault], atom.lane] = model.odds[model.rows[fault]]
    for atom in atoms.records:
        for place in range(atom.fault, atom.fault + atom.faults):
            row = model.rows[atoms.faults[place]]
            before, own = odds[row, atom.lane], atoms.inside[place] / (2 - atoms.inside[place])
            odds[row, atom.lane] = (before + own) / (1 + before * own)


@inlined
def _read_gains(model: _Model, atoms: _Atoms, beliefs: Beliefs) -> None:
    for atom in atoms.records:
        for place in range(atom.fault, atom.fault + atom.faults):
            fault, evidence = atoms.faults[place], 1.0
            for basis in range(2):
                own = model.projections[basis, fault]
                if own < len(beliefs.odds):
                    evidence *= beliefs.odds[own, atom.lane] / beliefs.priors[own, atom.lane]
            usual = model.usual[fault]
            atoms.gains[place] = (1 + evidence) / 2 * (1 + usual) / (1 + usual * evidence)


@inlined
def _weigh_times(atoms: _Atoms, number: int) -> None:
    atom = atoms.records[number]
    gains, weights = atoms.gains[atom.fault :], atoms.weights[atom.time :]
    for time in range(atom.times):
        weight = atoms.chances[atom.time + time]
        for fault in range(atom.faults):
            if atoms.envelopes[atom.entry + time * atom.faults + fault]:
                weight = min(weight * gains[fault], _LARGEST)
        weights[time] = weight
    for fault in range(atom.faults):
        inside, outside = 0.0, 1 / _LARGEST
        for time in range(atom.times):
            if atoms.envelopes[atom.entry + time * atom.faults + fault]:
                inside += weights[time] / gains[fault]
            else:
                outside += weights[time]
        place = atom.fault + fault
        atoms.inside[place] += _STEP * (inside / (inside + outside) - atoms.inside[place])


@lean_kernel
def _infer(
    model: _Model, atoms: _Atoms, beliefs: Beliefs, odds: Floats, syndromes: Bits, iterations: int
) -> None:
    bp.begin(model.graph, beliefs, syndromes)
    for iteration in range(iterations):
        _write_odds(model, atoms, odds)
        # With one basis, only a first iteration takes in the odds.
        is_first = iteration == 0 or len(model.graph.joints) == 0
        bp.iterate(model.graph, odds, beliefs, is_first, iteration >= 0)
        _read_gains(model, atoms, beliefs)
        for number in range(len(atoms.records)):
            _weigh_times(atoms, number)


class LossTimes:
    """It runs on the graph of a ranker of faults."""

    def __init__(self, ranker: Ranker) -> None:
        projections = ranker.projections
        priors = np.minimum(projections.model.priors, 1 - projections.model.priors)
        pooled = np.append(projections.members @ (priors / (1 - priors)), np.inf)
        self._model = _Model(
            graph=ranker.graph,
            rows=ranker.merging,
            projections=projections.of_faults.astype(np.uint32),
            odds=np.append(ranker.bp_odds, np.float32(0)),
            usual=pooled[projections.of_faults].min(axis=0).clip(bp.LEAST_PRIOR, 1),
        )
        self._detectors = projections.detectors
        is_assumed = projections.model.priors > 0.5
        self._assumed = projections.model.syndromes_of(is_assumed[None].view(np.uint8))

    def chances(self, syndromes: Bits, shots: Sequence[Sequence[LostAtom]]) -> Floats:
        """Return the chance of each fault of each atom of these shots, end to end."""
        model, found = self._model, []
        beliefs, odds = Beliefs.of(model.graph), aligned(len(model.odds), LANES, np.float32)
        syndromes = (syndromes ^ self._assumed).take(self._detectors, axis=1)
        for start in range(0, len(shots), LANES):
            heed_limit()
            atoms = _Atoms.of(shots[start : start + LANES])
            mixed, odds[:] = atoms.inside.copy(), model.odds[:, None]
            _infer(model, atoms, beliefs, odds, syndromes[start : start + LANES], LOSS.iterations)
            found.append((atoms.inside + LOSS.mixed_share * (mixed - atoms.inside)) / 2)
        return np.concatenate(found)
