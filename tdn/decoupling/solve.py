"""The steps from a topological code to its toric codes, greedy ones first."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count

from tdn import limits
from tdn.codes.code import Code
from tdn.decoupling import layers
from tdn.decoupling.cell import Cell
from tdn.decoupling.peeling import SPARE_ANCILLAS, Copy, peel_in_place, peel_with_ancillas
from tdn.decoupling.pivots import eliminate, kicked, simplify
from tdn.decoupling.tableau import Tableau, with_hadamards_last
from tdn.decoupling.verification import Signs, checks_in, verify
from tdn.errors import LimitError
from tdn.tuning import DECOUPLING


@dataclass
class Work:
    """The `copies` split off so far, and a `table` of what is left, with the gates up to now."""

    table: Tableau
    copies: list[Copy] = field(default_factory=list)

    def move_to(self, cell: Cell, table: Tableau | None = None) -> None:
        """Move to a cell made of several of the present one. Each copy sheds its new ancillas.

        A `table` that is further on replaces the present one.
        """
        _check_area(cell.area, "the sure method needs a cell of")
        toric = Tableau(self.table.cell)
        for check in (check for copy in self.copies for check in copy.checks()):
            toric.new_row(check)
        shed = Work(toric.on(cell))
        eliminate(shed.table, 0, len(shed.table.checks()))
        while len(shed.copies) < len(self.copies):
            peeled = peel_in_place(shed.table)
            assert peeled
            shed.table, shed.copies = peeled[0], [*shed.copies, peeled[1]]
        self.table, self.copies = (table or self.table).on(cell), shed.copies
        self.table.operations += shed.table.operations
        self.table.ancillas += shed.table.ancillas

    def peel_greedily(self, total: int) -> bool:
        """Return whether that leaves nothing to do."""
        while self.table.checks():
            if len(self.copies) < total and (peeled := peel_in_place(self.table)):
                self.table = peeled[0]
                self.copies.append(peeled[1])
                simplify(self.table)
                continue
            rounds = _kicks(self.table)
            stuck, self.table = self.table, kicked(self.table, len(self.table.operations), rounds)
            if self.table is stuck:
                return False
        return True

    def finish_surely(self, total: int) -> None:
        while len(self.copies) < total:
            if len(self.table.ancillas) < SPARE_ANCILLAS:
                self.move_to(self.table.cell.times(2, 2))
            else:
                self.copies.append(peel_with_ancillas(self.table))
            simplify(self.table)
            self.peel_greedily(total)
        self._clear_remainder()

    def _clear_remainder(self) -> None:
        """Slices what is left in ever steeper directions, one of which must suit it."""
        for slope in count() if self.table.checks() else ():
            for sliced in layers.slicings(self.table, slope):
                _check_area(sliced.area, "the sure method needs a cell of")
                trial = self.table.on(sliced)
                if layers.disentangle(trial, growth=4 << slope):
                    self.move_to(Cell.compact((sliced.first, sliced.second)), trial)
                    return


def _kicks(table: Tableau) -> int:
    return min(DECOUPLING.kicks, DECOUPLING.kicked_terms // (table.size() + 1))


def _check_area(area: int, subject: str) -> None:
    if area > (most := limits.MAX_DECOUPLING_AREA):
        raise LimitError(f"{subject} {area:,} sites, over the limit of {most:,} for a decoupling")


def anyon_cell(code: Code) -> Cell:
    """Return the smallest cell that every anyon is fixed by, in its most compact shape."""
    anyons = code.anyons()
    try:
        cell = Cell.compact(anyons.lattice)
    except LimitError:
        _check_area(max(anyons.unit_cell), "the cell of the anyons has at least")
        raise
    _check_area(cell.area, "the cell of the anyons has an area of")
    return cell


def unscrambled(code: Code, seed: int = 0) -> Tableau:
    """Return the code after those gates of its own cell that simplify it, if they do."""
    plain = Tableau(Cell((1, 0), (0, 1)))
    for check in checks_in(code, plain.cell):
        plain.new_row(check)
    simplify(plain, seed)
    return plain if code.polynomials else kicked(plain, seed, _kicks(plain) // 2)


def solve(code: Code, cell: Cell, advance: Callable[[int], None]) -> tuple[Work, Signs]:
    total, attempts = code.anyons().toric_copies, []
    for seed in range(max(1, min(DECOUPLING.tries, DECOUPLING.tried_sites // cell.area))):
        attempts.append(work := Work(unscrambled(code, seed).on(cell)))
        simplify(work.table, seed, advance)
        if work.peel_greedily(total):
            break
    else:
        work = min(attempts, key=lambda attempt: attempt.table.size())
        work.finish_surely(total)
    while True:
        work.table.operations = with_hadamards_last(work.table.operations)
        signs = verify(code, work.table.cell, work.table.operations, work.copies)
        if not signs.has_flux:
            return work, signs
        # Two plaquettes with a minus make one with a plus.
        work.move_to(work.table.cell.times(2, 1))
