"""The numbers that trade the prover's time. None of them can change what it proves."""

from typing import NamedTuple


class WitnessTuning(NamedTuple):
    """HOW"""

    # The quick search is sized in operations on words, so that a seed fixes its result.
    quick_work: float = 5e8
    # A small system gets less: this much for each fault.
    quick_work_per_fault: float = 1e6
    # Work on one order of the faults. More suits dense codes, and less tries more orders.
    order_work: float = 2e7
    # What an order is charged besides, for its time in Python.
    order_overhead: float = 5e6
    # An elimination takes only the first so many faults, since its time grows as their cube.
    eliminated_faults: int = 4_000
    # Pairs are tried among so many columns, in a time that grows as their square.
    paired_columns: int = 1_024


class ProofTuning(NamedTuple):
    """HOW"""

    # The witness search gets this share of the time that the next weight is likely to take.
    witness_share: float = 0.15
    # It is skipped if that is less than so many seconds.
    shortest_witness_search: float = 0.01
    # Fewer nodes than this say little about the time or the size of the next weight.
    timed_nodes: int = 3_000
    # Until then, each weight is taken to have so many times the nodes of the last.
    usual_growth: float = 6
    # Automorphisms take time to find, so they are looked for only beyond so many nodes.
    automorphism_nodes: int = 100_000
    # The search for them is given up after so many seconds.
    automorphism_seconds: float = 10
    # A task has at least so many nodes. Smaller ones share out better, but fill the journal.
    task_nodes: int = 200_000
    # It has at least so many subtrees, which evens out the tasks but repeats more of the top.
    task_subtrees: int = 30
    # With more checks on a fault, disjoint checks bound little, and the table gains more.
    sparse_degree: int = 4
    # The most sets in the table. A larger one saves a level of the tree, but misses the cache.
    table_sets: int = 700_000


WITNESS, PROOF = WitnessTuning(), ProofTuning()
