"""The numbers that tune the searches of a family, and for morphing circuits."""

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


class MorphingSearchTuning(NamedTuple):
    """Chosen on two-block codes of weight 6 with k = 12 and up to 288 qubits."""

    # At most so many ways to contract half of the checks are tried for each parity.
    ways: int = 24
    # Information sets for a light logical of the code, and of what a measurement leaves of it.
    code_tries: int = 30
    contracted_tries: int = 40
    # A circuit whose proof takes longer is passed over.
    proof_seconds: float = 90.0
    # One number of qubits gets at most this share of the time that is left.
    size_share: float = 0.25


MORPHING_SEARCH = MorphingSearchTuning()
