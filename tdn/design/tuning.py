"""The numbers that tune the search of a family."""

from typing import NamedTuple


class FamilySearchTuning(NamedTuple):
    """Chosen on subsystem bicycle and stairway codes of 192 qubits."""

    # Of the search for a light logical that rules a candidate out.
    work: float = 3e7
    # Screening and proving take turns of up to this length.
    turn_seconds: float = 15.0
    # A candidate whose proof takes longer is passed over.
    proof_seconds: float = 60.0
    # So many codes with the same k and d get their circuits judged.
    ties: int = 6


FAMILY_SEARCH = FamilySearchTuning()
