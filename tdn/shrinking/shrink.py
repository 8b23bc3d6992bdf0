"""`shrink`."""

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.codes.given import as_block
from tdn.codes.matrix_code import MatrixCode
from tdn.codes.weights import heaviest_check
from tdn.distance.finding import require_logicals
from tdn.errors import InputError, LimitError
from tdn.planar.patch import ShapedPatch, as_shaped, in_order
from tdn.ring.gf2 import Ints
from tdn.shrinking.annealing import Annealer, limit_names, require_shrinkable
from tdn.shrinking.distances import Distances
from tdn.shrinking.lengths import longest_check, separations
from tdn.shrinking.tournament import tournament
from tdn.support.arguments import optional_limit, whole
from tdn.support.clock import Clock, budgeted, heeding
from tdn.support.notices import notify
from tdn.support.progress import progress_bar
from tdn.support.workers import core_count
from tdn.tuning import SHRINKING


def shrink(
    block: CodeBlock | str,
    seconds: float = 60.0,
    *,
    distance: int | tuple[int, int] | None = None,
    max_weight: int | None = None,
    max_length: int | None = None,
    max_degree: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
) -> CodeBlock:
    """Return the code with as many qubits measured out as it finds, with the same k and no smaller
    d.

    No check gets heavier than `max_weight`, by default the heaviest given. On a lattice none gets
    longer than `max_length` steps along x or y, by default twice the code's `span` or else the
    longest given. An exhaustive search shows each step to keep d, even if d itself is not known.

    With `max_degree`, no qubit is on more checks than that. With a `distance`, it keeps that one in
    place of the block's own. For a CSS code it may be a pair (d_X, d_Z).

    A patch gives a `ShapedPatch`, and any other code a `MatrixCode` whose qubits keep their order.
    Chosen logicals carry over. If no qubit can go, the block itself is returned.

    >>> import tdn
    >>> from tdn import shrink
    >>> code = tdn.bicycle("1+x+x^-1*y^-2", "1+y+x*y^-1")
    >>> patch = tdn.shaped_patch(code, tdn.Shape.rectangle(6, 8))
    >>> smaller = shrink(patch, seconds=0.2)
    >>> patch.n, smaller.n < 80, smaller.k, smaller.distance()
    (88, True, 6, d = 6)
    """
    block = as_block(block)
    threads, seed = core_count(threads, "threads"), whole(seed, "the seed", 0)
    weight = optional_limit(max_weight, "max_weight")
    length = optional_limit(max_length, "max_length")
    degree = optional_limit(max_degree, "max_degree")
    wanted = None if distance is None else Distances.of(distance, block.is_css)
    with budgeted(seconds, "set up so large a code") as seconds, progress_bar(progress) as bar:
        clock, task = Clock(seconds), bar.add_task(f"n = {block.n}", total=SHRINKING.rounds + 1)
        require_shrinkable(block.n)
        require_logicals(block, "distance to keep")
        weight = heaviest_check(block) if weight is None else weight
        is_near = _near_qubits(block, length)
        kept = _to_keep(block, wanted, seconds * SHRINKING.proof_share, seed, threads)
        seeds = ([seed, number] for number in heeding(range(SHRINKING.seeds)))
        entrants = [Annealer(block, kept, weight, is_near, own, degree) for own in seeds]
        was_within_limits = entrants[0].began_within_limits
        for size in tournament(entrants, seconds, clock, threads):
            bar.update(task, advance=1, description=f"n = {min(size, block.n)}")
    winner = min(entrants, key=lambda entrant: entrant.best)
    if winner.best > block.n:
        raise LimitError(
            f"the checks of {block.label} could not be brought within these limits, with a weight "
            f"of {weight}; raise {limit_names(degree)}, or give more seconds"
        )
    if winner.best == block.n and was_within_limits:
        return block
    shrunk = _shrunk(block, winner)
    return shrunk if block.chosen_logicals is None else shrunk.with_logicals(winner.logicals())


def _to_keep(
    block: CodeBlock, wanted: Distances | None, seconds: float, seed: int, threads: int
) -> Distances:
    """Return a bound on the block's own distance from above, or the wanted ones if it has them."""
    if wanted is None:
        upper = block.distance(seconds=seconds, seed=seed, threads=threads).upper
        return Distances(upper, upper)
    for basis, least in wanted.by_basis.items():
        share = seconds / len(wanted.by_basis)
        own = block.distance(basis, seconds=share, seed=seed, threads=threads)
        if own.upper < least:
            raise InputError(
                f"{block.label} has a logical {basis or 'operator'} of weight {own.upper}, so it "
                f"cannot keep {wanted}"
            )
        if own.lower < least:
            notify(f"the result has {wanted} if the given code has, which was not proved in time")
    return wanted


def _near_qubits(block: CodeBlock, length: int | None) -> Ints:
    if not block.geometry.code:
        if length is not None:
            raise InputError(f"{block.label} has no lattice, so its checks have no length to limit")
        return np.ones((block.n, block.n), bool)
    apart = separations(block.qubit_sites, block.geometry.torus)
    if length is None:
        length = max(2 * block.span, longest_check(block, apart))
    return np.asarray(apart <= length)


def _shrunk(block: CodeBlock, winner: Annealer) -> CodeBlock:
    (qubits, checks), patch = winner.smallest(), as_shaped(block)
    if patch is None:
        return MatrixCode(checks, block.name)
    sites = patch.qubit_sites[qubits]
    return in_order(
        ShapedPatch(patch.code, patch.shape, patch.boundaries, sites, checks, patch.name)
    )
