"""An exact search for a cheaper correction of at most `radius` faults.

Some fault of any violated check is in the error, so the search branches over those. A fault
clears at most `degree` checks, which prunes nearly every branch and bounds the cost from below.
"""

import math

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from decoders.model.error_model import ErrorModel
from decoders.stages.candidates import SEARCH, Candidates
from tdn.ring.gf2 import Bits, Ints
from tdn.support.jit import kernel

# A tree of at most this many leaves is always searched to its end: 6^8 for the two-gross code.
_COMPLETE_TREE = 3_000_000


@kernel
def _search(
    tanner: tuple[Ints, Ints, Ints, Ints],
    costs: Ints,
    groups: Bits,
    limits: tuple[int, int, int, int, int, int],
    syndromes: Bits,
    shots: Ints,
    held: tuple[Bits, Ints, Ints, Bits],
) -> None:
    check_starts, check_faults, fault_starts, fault_checks = tanner
    radius, budget, cheapest, degree, other_degree, all_odd = limits
    best, cost, floor, stage = held
    violated, banned = np.zeros(len(groups) // 64 + 1, np.uint64), np.zeros(len(costs), np.int16)
    # Per depth: fault taken, next slot, first slot, last slot, violated checks by group, cost.
    frames = np.zeros((radius + 2, 7), np.int64)
    one = np.uint64(1)
    for shot in shots:
        syndrome, total, others = syndromes[shot], np.int32(0), np.int32(0)
        for check in range(len(syndrome)):
            total = np.int32(total + syndrome[check])
            others = np.int32(others + (syndrome[check] & groups[check]))
        fewest = max(-((others - total) // degree), -(-others // other_degree))
        # If every fault flips an odd number of checks, the syndrome fixes the weight's parity.
        fewest += (fewest + total) & all_odd
        floor[shot] = max(floor[shot], fewest * cheapest)
        allowed = min(radius, (cost[shot] - 1) // cheapest)
        allowed -= (allowed + total) & all_odd
        if not total:
            best[shot], cost[shot] = 0, 0
        if not total or fewest > allowed:
            continue
        violated[:] = 0
        for check in range(len(syndrome)):
            violated[check >> 6] |= np.uint64(syndrome[check]) << np.uint64(check & 63)
        frames[0, 4], frames[0, 5], frames[0, 6] = total - others, others, 0
        depth, nodes, entering = 0, 0, True
        while depth >= 0:
            if entering:
                word, entering = 0, False
                while not violated[word]:
                    word += 1
                check = 64 * word + int(np.int64(trailing_zeros(violated[word])))
                frames[depth, 1] = frames[depth, 2] = check_starts[check]
                frames[depth, 3] = check_starts[check + 1]
            if frames[depth, 1] == frames[depth, 3] or nodes > budget:
                for slot in range(frames[depth, 2], frames[depth, 3]):
                    if banned[check_faults[slot]] == depth + 1:
                        banned[check_faults[slot]] = 0
                fault, depth = frames[depth, 0], depth - 1
            else:
                fault = check_faults[frames[depth, 1]]
                frames[depth, 1] += 1
                if banned[fault]:
                    continue
                # Sets with this fault are all met below it, so its later siblings skip it.
                banned[fault], nodes = depth + 1, nodes + 1
                first, second = frames[depth, 4], frames[depth, 5]
                for slot in range(fault_starts[fault], fault_starts[fault + 1]):
                    check = fault_checks[slot]
                    change = 1 - 2 * np.int64(violated[check >> 6] >> np.uint64(check & 63) & one)
                    first += change * (1 - groups[check])
                    second += change * groups[check]
                left, spent = allowed - depth - 1, frames[depth, 6] + costs[fault]
                if first > left * degree or second > left * other_degree or spent >= cost[shot]:
                    continue
                frames[depth + 1, 0] = fault
                if first + second == 0:
                    best[shot], cost[shot], stage[shot] = 0, spent, SEARCH
                    for level in range(1, depth + 2):
                        best[shot, frames[level, 0]] = 1
                    allowed = min(allowed, (spent - 1) // cheapest)
                    allowed -= (allowed + total) & all_odd
                    continue
                depth, entering = depth + 1, True
                frames[depth, 4], frames[depth, 5], frames[depth, 6] = first, second, spent
            for slot in range(fault_starts[fault], fault_starts[fault + 1]):
                violated[fault_checks[slot] >> 6] ^= one << np.uint64(fault_checks[slot] & 63)
        if nodes <= budget:
            floor[shot] = max(floor[shot], min(cost[shot], (allowed + 1 + all_odd) * cheapest))


def sure_radius(model: ErrorModel, radius: int) -> int:
    """The part of `radius` whose whole tree is small enough to search for every shot."""
    branches = max(int(np.diff(model.checks.indptr).max(initial=0)), 2)
    return min(radius, int(math.log(_COMPLETE_TREE, branches)))


class Search:
    """Improves the candidates and raises their floors. It does nothing if a cost is negative.

    Without a `budget` of nodes, no correction of at most `radius` faults is cheaper than the
    one it leaves.
    """

    def __init__(self, model: ErrorModel, costs: Ints, radius: int, budget: int = 1 << 62) -> None:
        rows, columns, groups = model.checks, model.checks.tocsc(), model.detector_groups
        arrays = rows.indptr, rows.indices, columns.indptr, columns.indices
        self._tanner = tuple(array.astype(np.int64) for array in arrays)
        self._costs, self._groups, self.radius = costs, groups.astype(np.uint8), radius
        degrees = [int((rows.T @ (groups == g).astype(int)).max(initial=1)) for g in (0, 1)]
        all_odd = int((np.diff(columns.indptr) % 2).all())
        self._cheapest = int(costs.min(initial=1 << 14))
        self._limits = radius, budget, self._cheapest, *degrees, all_odd

    def __call__(self, syndromes: Bits, shots: Ints, held: Candidates) -> None:
        if self._cheapest > 0:
            model = self._tanner, self._costs, self._groups, self._limits
            _search(*model, syndromes, shots, tuple(held))  # type: ignore[arg-type]
