"""OSD among just the projections that BP believed in, for a stream that cannot wait.

BP mostly fails to converge because two explanations of one class tie, and it gives each a half.
Those few projections are solved in microseconds. If they allow one class only, that is accepted.
"""

from typing import Any, NamedTuple, Self

import numpy as np

from decoders.ranking import local_search
from decoders.ranking.iterated_search import Workspace
from decoders.ranking.osd import Columns, eliminate
from tdn.interface import Bits, Floats, Ints, by_reference, inlined, subkernel, variable

# With more projections than these, BP is too unsure.
_MOST = 128


@by_reference
class Believed(NamedTuple):
    """The first few of `order` are the believed projections, by rising `keys`.

    Only a loop through a projection that `is_final` can put the class in doubt.
    """

    columns: Columns
    costs: Floats
    is_final: Bits
    space: Workspace
    every_loop: Ints
    order: Ints
    keys: Floats
    syndrome: Bits

    @classmethod
    def of(cls, columns: Columns, costs: Floats, is_final: Bits) -> Self:
        space, every_loop = Workspace.of(columns, _MOST), np.full(_MOST // 64, ~np.uint64(0))
        lists: tuple[Any, Any] = np.empty(_MOST, np.uint32), np.empty(_MOST, np.float32)
        syndrome = np.empty(columns.height, np.uint8)
        return cls(columns, costs, is_final, space, every_loop, *lists, syndrome)


@inlined
def believe(believed: Believed, count: int, projection: int, key: float) -> None:
    """Insert one more after the first `count`, if there is room."""
    if count < _MOST:
        while count and believed.keys[count - 1] > key:
            believed.keys[count] = believed.keys[count - 1]
            believed.order[count] = believed.order[count - 1]
            count -= 1
        believed.keys[count], believed.order[count] = key, projection


@inlined
def _is_through_final(believed: Believed, loop: int) -> bool:
    loops, pivots = believed.space.loops, believed.space.elimination.pivots
    found = believed.is_final[loops.non_pivots[loop]]
    for row in loops.rows[loops.starts[loop] : loops.starts[loop + 1]]:
        found |= believed.is_final[pivots[row]]
    return bool(found)


@subkernel
def solve_believed(believed: Believed, count: int, chosen: Bits) -> bool:
    """Mark the `chosen` projections, if the believed ones settle the syndrome and its class."""
    if count > _MOST:
        return False
    columns, order, here = believed.columns, believed.order[:count], believed.space.here
    elimination, loops = believed.space.elimination, believed.space.loops
    wanted, seeks_rivals = variable(_MOST), variable(0) > 0
    closed = eliminate(columns, elimination, loops, order, believed.syndrome, wanted, seeks_rivals)
    if closed < 0:
        return False
    for loop in range(closed):
        if loops.classes[loop] and _is_through_final(believed, loop):
            return False
    words = (closed + 63) // 64
    local_search.begin(columns, elimination, loops, closed, believed.costs, here)
    local_search.descend(loops, here, words, believed.every_loop)
    for projection in order[: local_search.list_faults(elimination, loops, here, words, order)]:
        chosen[projection] = 1
    return True
