"""`measure_logical`."""

from collections.abc import Callable
from functools import cache
from typing import Any

from tdn import paulis
from tdn.codes.block import CodeBlock
from tdn.codes.given import as_block
from tdn.codes.weights import heaviest_check, most_checks
from tdn.errors import LimitError, MeasurementWarning
from tdn.logical.members import light_members
from tdn.ring.gf2 import Bits
from tdn.support.arguments import optional_limit, whole
from tdn.support.clock import Clock, budgeted
from tdn.support.notices import notify
from tdn.support.progress import progress_bar
from tdn.support.workers import core_count
from tdn.surgery.blocks import named_pairs, side_by_side
from tdn.surgery.graph import Limits, Support
from tdn.surgery.measurement import Measurement
from tdn.surgery.naming import read_operator
from tdn.surgery.proof import dressed_distance, merged_distance
from tdn.surgery.search import GraphSearch
from tdn.tuning import SURGERY

# By default, checks may be so much heavier than the code's, and qubits on so many more checks.
_ALLOWANCE = 2


def measure_logical(
    block: Any,
    operator: Any,
    seconds: float = 60.0,
    *,
    max_weight: int | None = None,
    max_degree: int | None = None,
    same_support: bool = False,
    all_loops: bool = False,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
) -> Measurement:
    """Return the `Measurement` of a logical Pauli operator, with as few added qubits as it finds.

    It proves that both the outcome and the other logicals keep the code's distance, or else a
    `MeasurementWarning` says why not.

    Args:
        block: any finite stabilizer code, or a list of them side by side.
        operator: a row [X | Z], or text such as "X0*Z3" or "-Y1". Text names the block's
            chosen logicals, or else the lightest, as `tdn logicals` prints them. Those of several
            blocks are numbered on, one block after another.
        max_weight, max_degree: the most qubits of a check, and checks on a qubit. By default they
            are two more than in the code.
        same_support: use the operator's own qubits, even if stabilizers would make it lighter.
        all_loops: also measure the loops that the code's symmetries supply. That costs a qubit
            each, and keeps those symmetries for the matching decoders.

    >>> import tdn
    >>> from tdn import measure_logical
    >>> measurement = measure_logical("IBM72", "X0")
    >>> measurement.code.k, measurement.distance, measurement.keeps_distance
    (11, d = 6, True)
    """
    blocks = list(map(as_block, block if isinstance(block, list | tuple) and block else [block]))
    weight = optional_limit(max_weight, "max_weight")
    degree = optional_limit(max_degree, "max_degree")
    seed, threads = whole(seed, "the seed", 0), core_count(threads, "threads")
    with budgeted(seconds, "set up so large a code") as seconds, progress_bar(progress) as bar:
        clock, task, block = Clock(seconds), bar.add_task("", total=100), side_by_side(blocks)

        def show(text: str) -> None:
            done = int(100 - 100 * clock.left / (seconds or 1))
            bar.update(task, completed=done, description=text)

        pairs = cache(lambda: named_pairs(blocks, seconds * SURGERY.set_up_share))
        given = read_operator(block, operator, pairs)
        share = seconds * SURGERY.set_up_share / len(blocks)
        distances = [each.distance(seconds=share, threads=threads) for each in blocks if each.k]
        lower, upper = min(d.lower for d in distances), min(d.upper for d in distances)
        row, is_class = paulis.from_stim(given), isinstance(operator, str)
        members = [row] if same_support else _members(block, row, is_class, seed)
        searches = []
        for number, member in enumerate(members):
            support = Support(block, member, bool(all_loops))
            limits = _limits(support, weight, degree)
            searches.append(GraphSearch(support, limits, upper, [seed, number], weight is None))
        search = _best_member(searches, Clock(clock.left * SURGERY.search_share), show)
        dressed = dressed_distance(search, lower, clock, threads, seed, show)
        distance = merged_distance(search.best, dressed.lower, seed)
        stabilizer = given * paulis.to_stim(search.support.operator)
        sign = paulis.SignedChecks(block.stabilizers).value_of(stabilizer)
        is_named = is_class or any(each.chosen_logicals is not None for each in blocks)
        wanted, known = (lower, search.distance), pairs() if is_named else None
        found = Measurement(
            blocks, search.best.merge(), sign, distance, wanted, known, dressed=dressed
        )
    _require_limits(found, _limits(search.support, weight, degree), weight, degree)
    if not found.keeps_distance:
        notify(f"{found.verdict}; more seconds or higher limits may help", MeasurementWarning)
    return found


def _members(block: CodeBlock, operator: Bits, is_class: bool, seed: int) -> list[Bits]:
    """A row that is as light as any stays as it is."""
    work = min(SURGERY.member_work * block.n**2, SURGERY.most_member_work)
    found = light_members(block, operator, work, seed)
    least = paulis.weight(found[0])
    if not is_class and paulis.weight(operator) == least:
        return [operator]
    return [member for member in found if paulis.weight(member) <= least + 2][: SURGERY.members]


def _limits(support: Support, weight: int | None, degree: int | None) -> Limits:
    """Each unit of weight costs a round one step. So old checks take detours only if asked to."""
    block = support.block
    if degree is None:
        degree = most_checks(block) + _ALLOWANCE
    if weight is not None:
        return Limits(weight, weight, degree)
    weight = heaviest_check(block) + _ALLOWANCE
    old_weight = min(max(weight - 1, support.least_old_weight), weight)
    # Even without old checks, a path needs the weight and the degree 3.
    return Limits(max(weight, 3), old_weight, max(degree, 3))


def _best_member(
    searches: list[GraphSearch], clock: Clock, show: Callable[[str], None]
) -> GraphSearch:
    """Each gets a short search, unless its first graph is no better than another's mended one."""
    searches.sort(key=lambda search: search.rank(search.best))
    best = searches[0]
    for search in searches:
        if search is best or (clock.left > 0 and search.rank(search.best) < best.rank(best.best)):
            search.improve(SURGERY.trial_patience, clock)
            best = min(best, search, key=lambda each: each.rank(each.best))
            show(f"{best.best.added_qubits} added qubits")
    best.improve(SURGERY.patience, clock)
    return best


def _require_limits(
    found: Measurement, limits: Limits, weight: int | None, degree: int | None
) -> None:
    for size, limit, given, name in (
        (found.max_weight, limits.weight, weight, "max_weight"),
        (found.max_degree, limits.degree, degree, "max_degree"),
    ):
        if size > limit and given is not None:
            raise LimitError(f"no merged code was found with {name} = {given}; one has {size}")
        if size > limit:
            notify(
                f"this operator needed {name} = {size}, above the usual {limit}", MeasurementWarning
            )
