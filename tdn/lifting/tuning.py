"""The numbers that trade time for the chance of a lift, and for a more local one."""

from typing import NamedTuple


class LiftTuning(NamedTuple):
    """HOW"""

    # First translations that are drawn in search of the torus of bare matrices.
    draws: int = 400
    # A large graph gets fewer, so that they have about so many nodes in all.
    drawn_nodes: int = 400_000
    # So many tori of the largest possible size are tried, each in the time of a lift.
    largest_tori: int = 6
    # So many smaller ones are tried after those.
    smaller_tori: int = 4
    # Two blocks: up to so many sites, all pairs of generators are tried, in a quadratic time.
    all_pairs_sites: int = 2_000
    # So many pairs are compared for the tightest polynomials before one is taken.
    ranked_pairs: int = 400
    # Shapes of each block that are kept for a pair, in case the tightest share a factor.
    shapes: int = 4
    # Ways to place a block's terms that are looked at, where the torus is narrow for the span.
    placings: int = 200
    # Any cell: the axes are chosen among so many of the commonest steps between checks.
    likely_steps: int = 40
    # So many pairs of axes are tried. The time grows with this and with the next two.
    axes: int = 12
    # Random starts for gathering the qubits and checks of the cell.
    starts: int = 4
    # Passes over them in each start.
    passes: int = 3
    # Choices among equally short monomials that are tested for commuting.
    ties: int = 64
    # The longest monomial that is considered, in sites.
    radius: int = 8


LIFT = LiftTuning()
