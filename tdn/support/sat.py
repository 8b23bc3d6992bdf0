"""A SAT solver that heeds the clock and Ctrl-C."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from typing import Any

from pysat.solvers import Cadical195

from tdn.support.clock import Clock

TRUE, FALSE = 1, -1
# The solver pauses after so many conflicts, so that the clock and Ctrl-C are heeded.
_CONFLICTS_PER_CALL = 1_000


class Sat:
    """A formula that grows by clauses. `model` has the literals of its last solution."""

    def __init__(self) -> None:
        self._solver, self._variables = Cadical195(), count(TRUE + 1)
        self.model: list[int] = []
        self.add([TRUE])

    def new_variable(self) -> int:
        """Return a variable that no clause has yet."""
        return next(self._variables)

    def add(self, clause: Sequence[int]) -> None:
        """Require that one of these literals holds."""
        self._solver.add_clause(clause)

    def try_first(self, literals: Iterable[int]) -> None:
        """Have the solver begin with these values."""
        self._solver.set_phases(list(literals))

    def solve(self, assumed: list[int], conflicts: int, clock: Clock) -> bool | None:
        """Return whether it has a solution, or None after so many conflicts. Raises if late."""
        for _ in range(-(-conflicts // _CONFLICTS_PER_CALL)):
            if clock.left < 0:
                raise TimeoutError
            self._solver.conf_budget(_CONFLICTS_PER_CALL)
            if (verdict := _off_the_main_thread(self._solver.solve_limited, assumed)) is not None:
                self.model = self._solver.get_model() if verdict else []
                return bool(verdict)
        return None


def _off_the_main_thread(solve: Callable[[list[int]], Any], assumed: list[int]) -> Any:
    """On that thread python-sat takes Ctrl-C for an error of its own, and then ignores the key."""
    with ThreadPoolExecutor(1) as helper:
        return helper.submit(solve, assumed).result()
