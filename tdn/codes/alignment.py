"""Shifting one qubit of the cell against the others only renames qubits, but changes a patch."""

from tdn.codes.code import Code
from tdn.ring.laurent import Site, bounds
from tdn.ring.matrix import LaurentMatrix


def aligning_shifts(code: Code) -> list[Site]:
    """Return a shift for each qubit of the cell.

    Moving any one qubit further shrinks no check's box.
    """
    count = code.qubits_per_cell
    boxes = [
        {q: bounds([row[q], row[count + q]]) for q in range(count) if row[q] or row[count + q]}
        for row in code.matrix
    ]
    spans = [
        [{q: (low[a], high[a]) for q, (low, high) in row.items()} for row in boxes] for a in (0, 1)
    ]
    return list(zip(*(_along_an_axis(own, count) for own in spans), strict=True))


def _along_an_axis(checks: list[dict[int, tuple[int, int]]], count: int) -> list[int]:
    """Each check has the least and the greatest exponent of each of its qubits."""
    shifts, has_moved = [0] * count, True

    def total_width(qubit: int, shift: int) -> int:
        trial = [*shifts[:qubit], shift, *shifts[qubit + 1 :]]
        ends = ([end + trial[q] for q, own in check.items() for end in own] for check in checks)
        return sum(max(own) - min(own) for own in ends if own)

    while has_moved:
        has_moved = False
        for qubit in reversed(range(count)):
            # The width is convex in the shift, and bends where this qubit's ends meet another's.
            bends = {
                own[side] + shifts[other] - check[qubit][side]
                for check in checks
                if qubit in check
                for other, own in check.items()
                for side in (0, 1)
            }
            near = sorted(bends, key=lambda shift: abs(shift - shifts[qubit]))
            best = min(near, key=lambda shift: total_width(qubit, shift), default=0)
            has_moved |= best != shifts[qubit]
            shifts[qubit] = best
    return shifts


def with_shifts(code: Code, shifts: list[Site]) -> Code:
    rows = (
        tuple(entry.shift(*shift) for entry, shift in zip(row, shifts * 2, strict=True))
        for row in code.matrix
    )
    return Code(LaurentMatrix(tuple(rows), code.matrix.width))
