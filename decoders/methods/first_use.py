"""The kernels of a circuit's decoder, compiled on two cores when they are first needed."""

import numpy as np

from decoders.model.distances import distance_of
from decoders.model.error_model import ErrorModel
from decoders.model.part import Part
from decoders.model.projections import Projections
from decoders.ranking.job import Options
from decoders.ranking.kernel import rank
from decoders.ranking.ranker import Ranker
from decoders.stages.batch import Candidates
from decoders.stages.exact_search import ExactSearch
from decoders.stages.search_tree import search
from tdn.interface import FaultSystem, meanwhile, would_compile

_TINY = [[1, 1, 0], [0, 1, 1]], 0.1, [[1, 0, 0]]


def compile_for(part: Part) -> None:
    """Compile the ranking here, which takes longest, and the searches in another process."""
    if would_compile(rank) and would_compile(search):
        with meanwhile(_run_searches, part._system):
            ranker = Ranker.of_faults(Projections.of(ErrorModel(*_TINY)), 0)
            ranker(Options(1), np.zeros((1, 2), np.uint8))


def _run_searches(system: FaultSystem) -> None:
    syndromes = np.zeros((1, system.checks.shape[0]), np.uint8)
    best = Candidates.none(1, system.fault_count)
    ExactSearch(system, 1).improve(syndromes, np.arange(1), best)
    distance_of(ErrorModel(*_TINY)._system)
