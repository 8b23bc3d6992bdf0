"""The numbers that trade time for the size of the group of translations that is found."""

from typing import NamedTuple


class TranslationsTuning(NamedTuple):
    """HOW"""

    # First translations that are drawn for a circuit. The search ends early at the largest group.
    draws: int = 24
    # Second translations that are drawn for each. More find a larger torus, each in the same time.
    partners: int = 6
    # A draw is given up after so many dead ends, which are many on very regular graphs.
    dead_ends: int = 2_000


TRANSLATIONS = TranslationsTuning()
