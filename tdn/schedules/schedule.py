"""`Schedule`."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from tdn import limits
from tdn.codes.block import CodeBlock
from tdn.codes.given import as_block
from tdn.errors import InputError, LimitError
from tdn.ring import gf2
from tdn.ring.gf2 import Ints
from tdn.schedules.distance import distance_within, joined, proofs_of, set_up_seconds, usual_rounds
from tdn.schedules.gates import Gates, Timetable
from tdn.schedules.text import lines_of, times_of
from tdn.schedules.validity import earliest, require_valid, unwrapped, valid_steps
from tdn.support.arguments import described, whole
from tdn.support.clock import Clock, budgeted
from tdn.support.legible import legible
from tdn.support.workers import core_count

if TYPE_CHECKING:
    from os import PathLike
    from pathlib import Path

    from tdn.distance.circuits.distance import CircuitDistance


class Schedule:
    """When each check of a code `block` meets each of its qubits, in a round of so many `steps`.

    Each check has one ancilla, which is reset one step before its first gate and measured one
    step after its last. Rounds may overlap. By default `steps` is the least that the times allow.

    `times` is a line of text for each check, such as "X5@0 X7@1" for an X on qubit 5 at time 0 and
    one on qubit 7 at time 1. On a lattice, "X0[x*y]@2" is qubit 0 of the cell xy away, and a line
    of those is that check on every site. `times` may also be an array of checks by qubits.

    If two gates clash, or the circuit does not measure the checks, an `InputError` names them.

    >>> import tdn
    >>> lines = ["X1[1]@0 X0[y^-1]@1 X0[1]@2 X1[x^-1]@3", "Z0[x]@0 Z1[y]@1 Z1[1]@2 Z0[1]@3"]
    >>> tdn.Schedule(tdn.bicycle("1+x", "1+y").on(3, 3), lines).steps
    6
    """

    def __init__(self, block: CodeBlock | str, times: Any, steps: int | None = None) -> None:
        self.block = as_block(block)
        self._gates = gates = Gates(self.block)
        given = _read(gates, times)
        steps = None if steps is None else whole(steps, "steps", 2)
        if max(np.ptp(given) if len(given) else 0, steps or 0) > limits.MAX_STEPS:
            raise LimitError(f"a round is over the limit of {limits.MAX_STEPS:,} steps")
        self.steps = steps or valid_steps(gates, given)
        require_valid(gates, given := unwrapped(gates, given, self.steps), self.steps)
        self._times = earliest(gates, given, self.steps)
        self._distance: CircuitDistance | None = None
        self._fewest_steps = gates.fewest_steps

    @property
    def times(self) -> Ints:
        """An array of checks by qubits, with −1 where there is no gate. The first time is 0."""
        gates = self._gates
        gf2.check_entries(8 * gates.check_count * self.block.n, "the array of times")
        times = np.full((gates.check_count, self.block.n), -1)
        times[gates.checks, gates.qubits] = self._times
        return times

    @property
    def lines(self) -> list[str]:
        """The times as the text that `Schedule` reads."""
        return lines_of(self._gates, self._times)

    @property
    def has_fewest_steps(self) -> bool:
        """Whether it is proved that no schedule of these checks has fewer steps."""
        return self.steps <= self._fewest_steps

    @property
    def distance(self) -> CircuitDistance:
        """The `Distance` of its circuit, as the search left it, or else from `find_distance`.

        That gets a minute, and for a large code the time to set up its circuits as well.
        """
        if self._distance is None:
            return self.find_distance(
                seconds=60 + 2 * set_up_seconds(self.block, usual_rounds(self.block))
            )
        return self._distance

    def find_distance(
        self, *, seconds: float = 60.0, threads: int | None = None
    ) -> CircuitDistance:
        """Return the lesser `CircuitDistance` of its two memory experiments, each of d rounds.

        Its `basis` is that of the experiment which has the witness. Earlier bounds are kept.
        """
        threads = core_count(threads, "threads")
        with budgeted(seconds, "find a first logical of so large a circuit") as given:
            proofs = proofs_of(self.block, self._timetable, usual_rounds(self.block))
            found = distance_within(proofs, Clock(given), threads)
        self._distance = joined(found, self._distance)
        return self._distance

    def save(self, path: str | PathLike[str]) -> Path:
        """Write it, with its code, as a TOML file that `tdn.load_schedule` reads."""
        from tdn.files.schedule_file import save_schedule

        return save_schedule(self, path)

    @property
    def _timetable(self) -> Timetable:
        return self._gates.timetable(self._times, self.steps)

    @property
    def _digest(self) -> str:
        facts = np.concatenate([[self.steps], *self._timetable[:4]]).astype("<i8")
        return hashlib.sha256(facts.tobytes()).hexdigest()[:12]

    def __eq__(self, other: object) -> bool:
        return self._digest == other._digest if isinstance(other, Schedule) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._digest)

    def __repr__(self) -> str:
        least = "the least possible" if self.has_fewest_steps else "not proved to be the least"
        facts = f"schedule of {self.block.label}: {self.steps} steps ({least})"
        if (found := self._distance) is not None:
            facts += f", circuit distance {found} ({'proved' if found.proved else 'not proved'})"
        return legible(facts.replace("distance d = ", "distance "))

    def __str__(self) -> str:
        return "\n".join([repr(self), *self.lines])


def _read(gates: Gates, times: Any) -> Ints:
    times = times.splitlines() if isinstance(times, str) else times
    times = list(times) if isinstance(times, Iterable) and not hasattr(times, "shape") else times
    if isinstance(times, list) and all(isinstance(each, str) for each in times):
        return times_of(gates, times)
    shape = gates.check_count, gates.block.n
    try:
        array = times.tocsr() if hasattr(times, "tocsr") else np.asarray(times)
    except ValueError:
        array = np.zeros(0)
    if array.shape != shape or array.dtype.kind not in "iu":
        raise InputError(
            f"the times must be lines of text, or whole numbers in an array of {shape[0]} checks "
            f"by {shape[1]} qubits, not {described(times)}"
        )
    return np.asarray(array[gates.checks, gates.qubits], np.int64).ravel()


def from_times(gates: Gates, times: Ints, steps: int | None) -> Schedule:
    """Make a schedule from a time for each gate."""
    from scipy.sparse import csr_matrix

    shape = gates.check_count, gates.block.n
    return Schedule(gates.block, csr_matrix((times, gates.qubits, gates.starts), shape), steps)
