"""The numbers that tune the search for morphing circuits."""

from typing import NamedTuple


class MorphingTuning(NamedTuple):
    """Chosen on the cases of `benchmarks/morphing.py`."""

    # The search gets this share of the seconds. The proof on the circuit itself gets the rest.
    search_share: float = 0.7
    # A stage ends after so many circuits without a gain, and so many more for each second.
    least_patience: float = 20
    patience: float = 4
    # A try counts for only this much if it gives no circuit to judge, as that is quick.
    refusal_cost: float = 0.2
    # It counts for more by this power of the sites of its cell, over the rounds of its period.
    cell_cost: float = 2
    # The numbers of rounds in a period. More are tried only below this distance.
    periods: tuple[int, ...] = (2, 3, 4)
    useful_distance: int = 3
    # So many layers more than the least are tried, and so many in rounds for a few checks.
    further_layers: int = 2
    spare_layers: int = 4
    # A cell has at most so many sites.
    largest_cell: int = 4
    # With so many translations, a symmetric circuit is not changed in single places.
    many_translations: int = 16
    # A coupler belongs to the chip's lattice if it has this share of its translates.
    usual_share: float = 0.6
    # On a given chip, swaps may take a check so many couplers away.
    reach: int = 2
    # The plane is tried for checks up to this span, and one formula up to so many qubits.
    plane_span: int = 8
    whole_qubits: int = 600
    # So many circuits of the plane are tried, so many laid on the block, and so many mended.
    tried_patterns: int = 400
    patterns: int = 48
    starts: int = 3
    # So many choices of swaps are tried for a round, and kept for the next.
    swap_choices: int = 256
    # The quick search for a light logical works up to each of these in turn, in both bases.
    screens: tuple[float, ...] = (2e7, 1e8)
    # So many lightest logicals of each basis are kept, to choose the next change from.
    kept_logicals: int = 1_000
    # A region has so many qubits beyond those of the checks that it mends. Each is tried in turn.
    margins: tuple[int, ...] = (12, 32, 80)
    # The solver gives up on a region or a family after so many conflicts.
    conflicts: int = 10_000
    # A change frees one of these numbers of further qubits, and gets so many conflicts.
    change_margins: tuple[int, ...] = (0, 0, 0, 0, 0, 0, 0, 0, 4, 4, 4, 10, 24)
    change_conflicts: int = 1_000
    # So many of its solutions may still have the hook that it is to take away.
    change_tries: int = 30
    # A change that multiplies the failures by f is taken with the chance f to the power −1/this.
    temperature: float = 0.25
    # So many circuits that tie with the best are ranked by their failures.
    ranked: int = 16
    # Shares of the seconds: to find translations, for a proof, and to judge a local change.
    translations_share: float = 0.1
    proof_share: float = 0.12
    examination_share: float = 0.02
    # Shares of the time that is left: for a stage with nothing to fall back on, and for another.
    first_share: float = 0.75
    next_share: float = 0.25
    # The same for one more layer, the ranking, and the choice of starts.
    deeper_share: float = 0.4
    ranking_share: float = 0.8
    starts_share: float = 0.25
    # The same for local changes at the draft's own depth, and for each later run of them.
    plain_share: float = 0.3
    roomy_share: float = 0.8
    # The same for the intact circuit of a given chip, and for the drafts of one way to measure.
    intact_share: float = 0.35
    drafts_share: float = 0.5
    # The same for one formula of all checks, with each number of rounds.
    anew_share: float = 0.3


MORPHING = MorphingTuning()
