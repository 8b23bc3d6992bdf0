"""Whether a model is decoded in windows, and in which."""

import numpy as np

from decoders.methods.radius import Radius
from decoders.methods.settings import AutoSettings, Settings, WindowSettings
from decoders.methods.table import Method
from decoders.model.code_noise import MAX_FAULTS
from decoders.model.distances import distances_of
from decoders.model.error_model import ErrorModel, is_like_a_circuit
from decoders.stages.exact_search import COMPLETE_LOOKAHEAD
from decoders.tuning import WINDOWS
from decoders.windows.bases import bases_of
from decoders.windows.rounds import rounds_of
from decoders.windows.sequence import WindowSequence
from decoders.windows.sizes import (
    Sizes,
    has_timelike_logicals,
    middle_of,
    suits_matching,
    timelike_factor,
)
from decoders.windows.sliding import Sliding
from decoders.windows.timeline import Timeline
from tdn.interface import MAX_DETECTORS, gf2, notify

_TIMELIKE = (
    "some observable can be flipped only by faults in many rounds, but the model is too long to "
    "decode as a whole; windows may fail more often on it, so try longer ones with window="
)


def sliding_for(
    model: ErrorModel, method: Method, settings: Settings, is_streamed: bool = False
) -> Sliding | None:
    """Return a decoder of windows, or None if the model is better decoded as a whole.

    A stream gains from windows far sooner.
    """
    if not isinstance(settings, WindowSettings) or settings.window == 0:
        return None
    auto = settings if isinstance(settings, AutoSettings) else None
    is_usual = settings.window is None and settings.commit is None
    if is_usual and not (auto and (is_streamed or model.detector_count >= WINDOWS.long_detectors)):
        return None
    short, repeats = model._shortened
    rounds = rounds_of(short.checks, short._coordinates) if short._rounds is None else short._rounds
    fewest = 2 * WINDOWS.shortest if is_usual and not is_streamed and not repeats else 2
    if rounds.max(initial=0) < fewest or not short.checks.nnz:
        return None

    timeline = Timeline(short, repeats, rounds, np.zeros(short.detector_count, np.uint8))
    middle, middle_rounds = middle_of(timeline)
    known, usual = (auto and auto.distance) or model.distance, None
    is_matched, distances = suits_matching(middle), _distances(middle, known)
    if distances:
        longest = known or max(distances)
        length = longest * timelike_factor(middle, middle_rounds)
        usual = Sizes.usual(length, timeline.reach, is_matched)
    if is_usual and usual and has_timelike_logicals(timeline.short, len(distances)):
        if model.detector_count <= MAX_DETECTORS and model.fault_count <= MAX_FAULTS:
            return None
        notify(_TIMELIKE)
    ranking = None if is_matched else auto
    if not is_usual:
        sizes = Sizes.given(settings.window, settings.commit, usual, timeline.reach)
    elif usual and _gains(model, timeline, usual, is_matched, is_streamed):
        sizes = usual
    else:
        return None
    if timeline.round_count <= sizes.window + 1 and not (is_streamed and ranking):
        return None

    bases, deciding = bases_of(short, repeats) if ranking else (None, 1)
    if bases is not None and bases.any():
        timeline = Timeline(short, repeats, rounds, bases)
    radius = 0
    if auto and not timeline.assumes and (known or short.is_graph or not is_matched):
        radius = _radius(timeline, known, min(distances, default=None))
    count = 1 + timeline.has_two_bases
    sequences = [
        WindowSequence(timeline, basis, sizes, (method, settings), ranking)
        for basis in range(count)
    ]
    return Sliding(model, sequences, deciding, radius, (method, settings), is_usual)


def _distances(middle: ErrorModel, known: int | None) -> list[int]:
    """One for each logical of a basis. A search for them takes minutes on a large code."""
    if not known:
        return distances_of(middle._system)
    return [known] * len(gf2.independent_rows(middle.observables, modulo=middle.checks))


def _radius(timeline: Timeline, known: int | None, estimate: int | None) -> int:
    system = timeline.short_system
    if is_like_a_circuit(system.checks):
        return Radius.of_circuit(system, known, estimate, COMPLETE_LOOKAHEAD).sure
    return Radius.of(system, known or (estimate if timeline.short.is_graph else None)).sure


def _gains(
    model: ErrorModel, timeline: Timeline, sizes: Sizes, is_matched: bool, is_streamed: bool
) -> bool:
    if is_streamed:
        return (
            is_matched
            or model.fault_count > WINDOWS.streamed_faults
            or timeline.round_count > sizes.window + 1
        )
    if is_matched and model.fault_count <= WINDOWS.long_matched_faults:
        return False
    return timeline.round_count > 2 * sizes.window
