"""The numbers that tune the circuits of subsystem codes."""

from typing import NamedTuple


class GaugeRoundTuning(NamedTuple):
    """Chosen on subsystem bicycle codes, which have nine choices of hooks in a round."""

    # So many random orders of a round's gates are tried, and so many different ones are judged.
    orders: int = 60
    judged: int = 12
    # Of the search for a light logical, which judges each.
    work: float = 3e6
    # So many orders of the rounds are tried on so many stabilizers, if the code is not CSS.
    round_orders: int = 24
    sampled_stabilizers: int = 12
    # Up to so many checks or kinds of check are also put into rounds by DSATUR, which is slow.
    saturated: int = 1_000


GAUGE_ROUNDS = GaugeRoundTuning()
