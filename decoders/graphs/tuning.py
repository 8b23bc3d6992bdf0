"""The numbers that trade the time to choose graphs for their quality."""

from typing import NamedTuple


class SurveyTuning(NamedTuple):
    """Chosen for the time to build `symatch`, while it still gives the paper's table."""

    # Symmetries that are looked at, lightest first: all those of a code with K ≤ 8.
    symmetries: int = 255
    # Graphs that are built and tried, up to translation.
    graphs: int = 64
    # A large model gets fewer, so that they have about so many faults in all.
    surveyed_faults: int = 200_000
    # Double covers decide more logicals, but are slow beyond so many faults.
    covered_faults: int = 2_000
    # For what those leave, covers up to this index are tried, with so many symmetries each.
    greatest_index: int = 8
    symmetries_of_a_cover: int = 12
    # If a fault flips more checks than these, it misled every graph of every published code.
    widest_covered: int = 8
    # That search ends after graphs with so many edges in all, which take a few seconds.
    cover_edges: int = 400_000
    # Logicals on which each graph may vote, beyond a basis.
    logicals_per_graph: int = 15
    # With more logicals than these, only as many translates as logicals are ranked.
    few_logicals: int = 16
    # A code's trial has errors at this rate, which is high enough for graphs to differ.
    trial_rate: float = 0.03
    # A circuit's trial has at most so many faults a shot, for the same reason.
    trial_faults: int = 20
    # Shots of a code's trial. More tell closer graphs apart.
    trial_shots: int = 4_000
    # Dense graphs get fewer, so that they have about so many edges in all.
    trial_edges: int = 1_800_000
    # Shots of a circuit's trial.
    circuit_shots: int = 1_000
    # The paper's cylinder logicals go first unless another fails this share less in the trial.
    trial_noise: float = 0.1


SURVEY = SurveyTuning()
