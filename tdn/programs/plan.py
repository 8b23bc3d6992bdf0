"""In which basis each block starts and ends, and which outcomes need surgery."""

from collections.abc import Sequence

import numpy as np
import stim

from tdn import paulis
from tdn.circuits.operations import Operation
from tdn.codes.block import CodeBlock
from tdn.programs.tracking import Tracker
from tdn.ring.gf2 import Bits
from tdn.schedules.ends import IDEAL


class Plan:
    """The logical qubits of the `blocks`, which have their bases chosen, are numbered on.

    basis: the rows X̄₀ … and then Z̄₀ … on the data qubits of all blocks.
    first_bases, last_bases: for each block "X", "Z" or `IDEAL`.
    by_surgery, by_readout: the numbers of the `tracker`'s outcomes that are found in each way.
    """

    def __init__(self, operations: Sequence[Operation], blocks: Sequence[CodeBlock]) -> None:
        self.blocks, self._starts = blocks, np.cumsum([0, *(block.k for block in blocks)])
        self.basis = np.vstack(
            [
                paulis.side_by_side([np.split(b.logicals(), 2)[half] for b in blocks]).toarray()
                for half in (0, 1)
            ]
        )
        openings = Tracker(operations, "Z" * self._starts[-1]).openings
        self.first_bases = [self._first_basis(number, openings) for number in range(len(blocks))]
        pairs = zip(self.first_bases, blocks, strict=True)
        self.tracker = Tracker(operations, "".join((basis or "Z") * b.k for basis, b in pairs))
        self.by_surgery, self.by_readout = list[int](), list[int]()
        self._read = {number: IDEAL for number, b in enumerate(self.first_bases) if b == IDEAL}
        for number, request in enumerate(self.tracker.requests):
            if request.is_last and request.is_for_reset:
                continue
            is_read = request.is_last and self._takes_readout(request.logical)
            (self.by_readout if is_read else self.by_surgery).append(number)
        self.last_bases = [self._read.get(n, basis) for n, basis in enumerate(self.first_bases)]

    def _first_basis(self, number: int, openings: dict[int, str]) -> str:
        if not self.blocks[number].is_css:
            return IDEAL
        qubits = range(*self._starts[number : number + 2])
        letters = [openings[qubit] for qubit in qubits if qubit in openings]
        return "X" if letters.count("X") > letters.count("Z") else "Z"

    def _takes_readout(self, logical: Bits) -> bool:
        """If the blocks can be read out in bases that give this logical, they now will be."""
        wanted = {}
        for number, part in enumerate(self.parts_of(logical)):
            if part.any() and self._read.get(number) != IDEAL:
                has_x, has_z = (half.any() for half in np.split(part, 2))
                wanted[number] = "X" if has_x else "Z"
                if (has_x and has_z) or self._read.get(number, wanted[number]) != wanted[number]:
                    return False
        self._read |= wanted
        return True

    def parts_of(self, logical: Bits) -> list[Bits]:
        """Return the class on each block."""
        return [part.ravel() for part in np.split(logical.reshape(2, -1), self._starts[1:-1], 1)]

    def physical(self, logical: Bits) -> stim.PauliString:
        """Return a logical as the product of its rows of the basis, with the sign that has."""
        return paulis.encoded(paulis.to_stim(logical), self.basis)
