"""A circuit with a merge and a split, proved by halves with no witness to go by."""

import pytest
from support.models import dem_of
from support.proofs import least_weight_of

from tdn.distance.circuits.model import CircuitFaults
from tdn.distance.circuits.proof import proof_of
from tdn.faults.dem import read_dem
from tdn.prover.bounds import Bounds
from tdn.support.clock import Clock
from tdn.support.journal import Journal

RING, ROUNDS, MERGED = 9, 10, range(2, 8)


def merge_and_split(hook_round):
    """A ring code with one vertex check. Its wrong results are a logical of 7 faults.

    Its checks come twice, so that it is no graph. A hook on four qubits makes a logical of 6 faults
    in its round.
    """

    def checks(turn, place):
        return [f"D{(2 * RING + 1) * turn + 2 * (place % RING) + copy}" for copy in (0, 1)]

    def vertex(turn):
        return {f"D{(2 * RING + 1) * turn + 2 * RING}"} if turn in MERGED else set()

    def flips(turn, first, stop):
        return {*checks(turn, first), *checks(turn, stop), *(["L0"] if first == 0 else [])}

    places = [(turn, place) for turn in range(ROUNDS) for place in range(RING)]
    faults = [flips(turn, place, place + 1) for turn, place in places]
    for turn, place in places[:-RING]:
        faults += map(set, zip(checks(turn, place), checks(turn + 1, place), strict=True))
    faults += [vertex(turn) | vertex(turn + 1) for turn in MERGED]
    faults.append(vertex(MERGED[0]) | {"L1"})
    # This fault is in no logical. It only keeps the two kinds of check in one basis.
    faults.append(vertex(MERGED[2]) | {checks(MERGED[2], 0)[0]})
    return dem_of(faults if hook_round is None else [*faults, flips(hook_round, 2, 6)])


@pytest.mark.parametrize(("hook_round", "d"), [(0, 6), (ROUNDS - 1, 6), (None, 7)])
def test_a_lightest_logical_is_found_before_the_merge_after_the_split_or_across(hook_round, d):
    read = read_dem(merge_and_split(hook_round))
    bounds = Bounds((faults := CircuitFaults(read.system, read.priors)).proof_systems, 0)
    assert len(bounds.systems) == 3
    assert least_weight_of(proof_of(faults, bounds, Clock(20), 1, Journal())) == d
