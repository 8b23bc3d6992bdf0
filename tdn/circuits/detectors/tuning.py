"""The numbers that tune the search for detectors."""

from typing import NamedTuple


class DetectorTuning(NamedTuple):
    """Chosen on published surface, colour, bicycle, honeycomb and morphing circuits."""

    # The oldest of so few regions with the product 1 ends at once.
    few_regions: int = 8
    # An elimination ends after so many orders in a row that find no fewer.
    idle_orders: int = 3
    # A reset or a result of a detector weighs as much as so many of its faults.
    variable_weight: int = 2
    # Passes over all detectors that add one to another.
    passes: int = 8
    # Any other may close by itself until there were so many resets and results for each qubit.
    patience: int = 3
    # The open regions are eliminated once this share of them is new. More often costs time.
    eliminated_share: float = 0.125
    # A detector may be nonlocal if it is so many times as heavy, or as long, as those it meets.
    heavier: float = 2.0
    longer: float = 1.75


DETECTORS = DetectorTuning()
