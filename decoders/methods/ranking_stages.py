"""The stages of `auto` that rank classes, and which passes suit a part."""

import math
from functools import cached_property

from decoders.methods.settings import AutoSettings
from decoders.model.part import Part
from decoders.ranking.cascade import Cascade
from decoders.ranking.crossing import narrow_order
from decoders.ranking.narrow import NarrowCascade
from decoders.ranking.passes import Calibration, Passes, iterations_for
from decoders.ranking.ranker import Ranker
from decoders.ranking.regional_pass import RegionalPass
from decoders.stages.batch import Stage
from decoders.stages.classes import KeepMinimal, RankClasses
from decoders.stages.exact_search import ExactSearch, sure_radius
from decoders.tuning import AUTO, CASCADE, FRONTIER, REGIONS, RIVAL_PATHS
from tdn.interface import Ints


class RankingStages:
    """Works out only what it is asked, as most small parts are never ranked."""

    def __init__(self, part: Part, settings: AutoSettings, follows_matching: bool = False) -> None:
        self._part, self._settings, self._follows_matching = part, settings, follows_matching
        self._is_first_bp = part.is_circuit and not (follows_matching or part.is_graph)

    def stages(self, radius: int) -> list[Stage]:
        """Return the stages for the shots beyond a guarantee of so many faults."""
        part = self._part
        cascade = self._narrow_cascade() if self.is_narrow else self._usual_cascade()
        guard = ExactSearch(part._system, sure_radius(part._system, radius))
        return [
            KeepMinimal(radius if self._settings.effort > 1 else part.fault_count),
            RankClasses(part, cascade, guard, guards_all=self._is_first_bp),
        ]

    @property
    def is_narrow(self) -> bool:
        """Whether a frontier ranks the classes."""
        return self._order is not None

    @property
    def is_large(self) -> bool:
        """Whether anything but the regional pass would take too long for most shots."""
        return self._part.fault_count > REGIONS.large_part and self.regional is not None

    @cached_property
    def regional(self) -> RegionalPass | None:
        """The regional pass, if it is worth its time."""
        part = self._part
        if REGIONS.share_of_model * part.detector_count < REGIONS.fewest_checks:
            return None
        # The few shots that matching leaves of a smaller part are known to be close.
        if self._follows_matching and part.fault_count <= REGIONS.large_part:
            return None
        regional = RegionalPass.of(self._quick, part.is_circuit)
        if not regional or part.fault_count > REGIONS.untried_part:
            return regional
        solved = regional(part._trial_syndromes()[: AUTO.trial_shots]).outcomes["solved"]
        is_medium = part.fault_count <= AUTO.medium_part
        enough = REGIONS.medium_solved_share if is_medium else REGIONS.solved_share
        return regional if solved.mean() >= enough else None

    @cached_property
    def _order(self) -> Ints | None:
        if self._part.is_circuit or not self._part.observable_count:
            return None
        return narrow_order(self._part, FRONTIER.widest)

    @cached_property
    def _quick(self) -> Ranker:
        projections = self._part.projections
        has_bases = projections.has_two_bases and projections.deciding
        make = Ranker.of_projections if has_bases else Ranker.of_faults
        return make(projections, self._settings.seed)

    def _narrow_cascade(self) -> Cascade:
        part, effort = self._part, self._settings.effort
        assert self._order is not None
        passes = Passes.of(effort, iterations_for(part), Calibration(FRONTIER.margin, trusted=0))
        quick = Ranker.of_faults(part.projections, self._settings.seed)
        return NarrowCascade(passes, quick, self._order, effort)

    def _usual_cascade(self) -> Cascade:
        calibration = Calibration(CASCADE.uncalibrated_margin, more_loops=0)
        if not self.is_large:
            calibration = self._calibration()
        passes = Passes.of(self._settings.effort, iterations_for(self._part), calibration)
        return Cascade(passes, self._quick, self._is_first_bp, self.regional)

    def _calibration(self) -> Calibration:
        part, quick, effort = self._part, self._quick, self._settings.effort
        one_decides = (
            quick.is_of_projections and quick.flips_of.width == part.projections.first_count
        )
        tries_one_basis = self._is_first_bp and effort <= 1 and one_decides
        calibration = Calibration.of(part, quick, tries_one_basis)
        if self._is_first_bp:
            return calibration.wary(part, quick, tries_one_basis)
        if not self._follows_matching:
            return calibration._replace(more_loops=0)
        if effort > 1:
            return calibration
        calibration = calibration._replace(margin=RIVAL_PATHS.widest_margin)
        return calibration.within(part, quick, RIVAL_PATHS.full_share, -math.inf)
