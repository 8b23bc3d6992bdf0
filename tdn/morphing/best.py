"""`best_morphing`."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from tdn.codes.dropping import qubit_set
from tdn.errors import InputError, LimitError, ScheduleWarning
from tdn.morphing.checks import Checks
from tdn.morphing.judging import Candidate
from tdn.morphing.memory import roots_of
from tdn.morphing.request import Request
from tdn.morphing.rounds import Coupler, Rounds, compacted
from tdn.morphing.search import search
from tdn.morphing.text import as_circuit
from tdn.morphing.tuning import MORPHING
from tdn.morphing.value import Morphing, css_block
from tdn.support.arguments import choose, described, whole
from tdn.support.clock import Clock, budgeted
from tdn.support.notices import notify
from tdn.support.progress import progress_bar
from tdn.support.workers import core_count

# Gates on one qubit turn each of these into CX, or else into CXSWAP.
_SWAPS = {"CX": False, "CNOT": False, "CZ": False, "CXSWAP": True, "CZSWAP": True, "ISWAP": True}
# Seconds that the proof gets even if the search was late, as far as the call's limit allows.
_LEAST_PROOF = 1.0


def best_morphing(
    block: Any,
    seconds: float = 60.0,
    *,
    degree: int | None = None,
    gates: Iterable[str] = ("CX",),
    couplers: Any = None,
    distance: int | None = None,
    max_steps: int | None = None,
    max_rounds: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
) -> Morphing:
    """Return the best `Morphing` circuit for a finite CSS code that a search of `seconds` finds.

    It takes the greatest distance that it can with few rounds and layers, then the shortest period,
    and then the fewest expected failures. The result says whether its `distance` is proved. A
    better circuit may exist.

    Args:
        degree: the most couplers on one qubit.
        gates: "CX", "CXSWAP" or both. "CZ" stands for the first and "ISWAP" for the second, since
            `gates` of `decoders.memory_circuit` compiles to those.
        couplers: a networkx graph of the qubits and couplers that work. Any other qubit of the
            block is dead. If a logical qubit is then lost, an `InputError` names the parts.
        distance: stop at this one, and take more rounds if it needs them. A `ScheduleWarning` says
            if it is not reached.
        max_steps, max_rounds: the most time steps of a round, and the most rounds of a period.

    >>> import tdn
    >>> found = tdn.best_morphing(tdn.named("toric").patch(3, 3), seconds=5, degree=3)
    >>> found.qubits, found.degree, found.distance
    (13, 3, d = 3)
    """
    block, threads = css_block(block), core_count(threads, "threads")
    working, dead = _chip(couplers, block.n)
    wishes: dict[str, Any] = {
        "swaps": swaps_of(gates),
        "degree": None if degree is None else whole(degree, "the degree", 1),
        "most_layers": None if max_steps is None else whole(max_steps, "max_steps", 2) // 2 - 1,
        "most_rounds": None if max_rounds is None else whole(max_rounds, "max_rounds", 2),
        "distance": None if distance is None else whole(distance, "the distance", 1),
        "seed": whole(seed, "the seed", 0),
    }
    with budgeted(seconds, "set up so large a code") as given, progress_bar(progress) as bar:
        clock, task = Clock(given), bar.add_task("", total=100)

        def show(best: Candidate) -> None:
            done = int(100 - 100 * clock.left / (given or 1))
            bar.update(task, completed=done, description=f"distance {best.distance}")

        chip: dict[str, Any] = {"couplers": working, "dead": dead}
        request = Request(block, given, **chip, **wishes, threads=threads, show=show)
        checks, rounds = search(request, Clock(given * MORPHING.search_share))
        found = morphing_of(block, checks, request.native(rounds), dead)
        with suppress(LimitError):
            found.find_distance(seconds=max(clock.left, _LEAST_PROOF), threads=threads)
    if distance and (found.distance is None or found.distance.lower < distance):
        notify(
            f"the distance {distance} was not reached, or not proved: {found!r}", ScheduleWarning
        )
    return found


def morphing_of(block: Any, checks: Checks, rounds: Rounds, dead: Iterable[int] = ()) -> Morphing:
    """Return the value of some rounds. It checks them anew, from their gates alone."""
    own = (as_circuit(each.layers, roots_of(checks, *each)) for each in compacted(rounds))
    return Morphing(block, own, dead=dead)


def swaps_of(gates: Any) -> tuple[bool, ...]:
    """Return False if some names of gates have CX, and True if they have CXSWAP."""
    names = gates.replace(",", " ").split() if isinstance(gates, str) else gates
    if not isinstance(names, Iterable) or not (names := list(names)):
        raise InputError(
            f'the gates must be a list such as ["CX", "CXSWAP"], not {described(gates)}'
        )
    return tuple(sorted({_SWAPS[choose(name, _SWAPS, "gate")] for name in names}))


def _chip(graph: Any, n: int) -> tuple[frozenset[Coupler] | None, frozenset[int]]:
    """Return the couplers that work, and the dead qubits."""
    if graph is None:
        return None, frozenset()
    import networkx

    if not isinstance(graph, networkx.Graph):
        raise InputError(
            f"the couplers must be a networkx graph, such as networkx.Graph([(0, 1), (1, 2)]), not "
            f"{described(graph)}"
        )
    working = qubit_set(graph.nodes, n, "the qubits of the couplers")
    pairs = ((int(one), int(other)) for one, other in graph.edges() if one != other)
    return frozenset((min(pair), max(pair)) for pair in pairs), frozenset(range(n)) - working
