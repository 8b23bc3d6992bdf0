"""The numbers that trade a decoupling's time against its gates and their range."""

from typing import NamedTuple


class DecouplingTuning(NamedTuple):
    """Chosen on the codes of arXiv:2608.09915, for few gates and a short range."""

    # Tries of the greedy steps, before the sure method with its larger cell takes over.
    tries: int = 4
    # A large cell gets fewer, so that they have about so many sites in all.
    tried_sites: int = 6_000
    # Random moves that try to leave a local minimum.
    shakes: int = 150
    # Long checks get fewer, so that they touch about so many terms in all.
    shaken_terms: int = 30_000
    # What a pivot pays for each row that it fills in. More gives fewer gates of a longer range.
    fill: float = 3.0
    # The random share of a pivot's cost, which makes the tries differ.
    noise: float = 0.1
    # The share of the checks that is eliminated between two descents. Less is slower but thinner.
    round_share: float = 0.4
    # A descent takes its moves together, down to this share of the best one's gain.
    gain_share: float = 0.5
    # It looks at no more moves than these at a time.
    candidates: int = 300


DECOUPLING = DecouplingTuning()
