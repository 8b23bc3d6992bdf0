"""The numbers that trade the time of a search for codes. A complete one has the same result."""

from typing import NamedTuple


class SearchTuning(NamedTuple):
    """HOW"""

    # A code gets so many times the information sets that would show a logical as light as the
    # record. Fewer let more poor codes through to the prover, which is slower.
    patience: float = 6
    # It gets at least so many.
    fewest_tries: int = 4
    # It gets at most so many operations on words.
    code_work: float = 2e10
    # Longer proofs wait for the end, when most of the early records have fallen.
    proof_seconds: float = 0.3
    # The time of a batch of tasks. Workers hear of new records only between batches.
    batch_seconds: float = 0.5


SEARCH = SearchTuning()
