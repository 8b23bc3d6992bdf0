"""The code that a logical measurement makes of its blocks."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import product

import numpy as np

from tdn import paulis
from tdn.codes.block import CodeBlock, has_x
from tdn.codes.matrix_code import MatrixCode
from tdn.codes.weights import supports
from tdn.errors import InputError
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.support.values import same


class MergedCode(MatrixCode):
    """A `MatrixCode` whose first qubits and checks are those of the `blocks` that it extends.

    Their schedules are where the search for its own starts. If it extends one block on a lattice,
    it has that block's `qubit_sites` and `check_sites`. Each new qubit or check is at a site amid
    its neighbours, where it has a negative number in place of its q or its row.
    """

    blocks: tuple[CodeBlock, ...]

    def __init__(
        self, stabilizers: Sparse, blocks: Sequence[CodeBlock], name: str | None = None
    ) -> None:
        super().__init__(stabilizers, name)
        old = paulis.side_by_side([block.stabilizers for block in blocks])
        count, n = old.shape[0], old.shape[1] // 2
        if n > self.n or not same(paulis.on_qubits(self.stabilizers[:count], np.arange(n)), old):
            raise InputError("its first checks are not those of the code that it extends")
        # A check on no qubit does not show its type.
        self._has_x[:count] |= np.concatenate([has_x(block) for block in blocks])
        vars(self).update(blocks=tuple(blocks))

    @property
    def qubit_sites(self) -> Ints:
        """One row (q, i, j) per qubit, if it extends one block on a lattice."""
        return self._sites[0].copy()

    @property
    def check_sites(self) -> Ints:
        """One row (c, i, j) per check, if it extends one block on a lattice."""
        return self._sites[1].copy()

    @cached_property
    def _sites(self) -> tuple[Ints, Ints]:
        block = self.blocks[0]
        if len(self.blocks) > 1 or not hasattr(block, "qubit_sites"):
            raise self._no_lattice()
        qubits, checks = block.qubit_sites, block.check_sites
        new = supports(self)[len(checks) :].astype(bool)
        neighbours = new[:, block.n :].T @ new[:, : block.n]
        qubits = _extended(qubits, [self._amid(qubits[own]) for own in neighbours.tolil().rows])
        # The check of a vertex stays with its qubit of the block.
        members = ([q for q in own if q < block.n] or own for own in new.tolil().rows)
        return qubits, _extended(checks, [self._amid(qubits[own]) for own in members])

    def _amid(self, sites: Ints) -> tuple[int, int]:
        if not len(sites):
            return 0, 0
        first, torus = sites[0, 1:], self.blocks[0].geometry.torus
        turns = np.array(list(product(range(-2, 3), repeat=2)))
        periods = turns @ np.array(torus.periods) if torus else 0 * turns
        # Each qubit is taken at its image nearest to the first.
        steps = (sites[:, None, 1:] - first) + periods
        nearest = steps[range(len(sites)), np.square(steps).sum(axis=2).argmin(axis=1)]
        i, j = (first + nearest.sum(axis=0) // len(sites)).tolist()
        return divmod(torus.index(i, j), torus.N) if torus else (i, j)


def _extended(sites: Ints, places: list[tuple[int, int]]) -> Ints:
    """The newcomers at a site get −1, −2 and so on, so that no two rows are equal."""
    taken = Counter((i, j) for number, i, j in sites.tolist() if number < 0)
    rows = []
    for place in places:
        taken[place] += 1
        rows.append((-taken[place], *place))
    return np.vstack([sites, np.array(rows, np.int64).reshape(-1, 3)])


def guarded_by(code: CodeBlock, basis: str | None) -> tuple[Ints, Bits]:
    """Return the checks that detect an error, and the rows that read its harm as `observables` do.

    In a merged code that is not CSS, the vertex checks are random at first and the outcome can be
    flipped too. In any other code these are all the checks of the basis, and all its logicals.
    """
    if basis or not isinstance(code, MergedCode):
        return code.check_indices(basis), code.observables(basis)
    checks, n = code.stabilizers, sum(block.n for block in code.blocks)
    is_vertex = supports(code)[:, :n].getnnz(axis=1) > 0
    is_vertex[: sum(block.stabilizers.shape[0] for block in code.blocks)] = False
    # A logical that commutes with the operator takes on edges, to commute with each vertex check.
    on_edges = paulis.of_type(gf2.identity(code.n - n), "Z")
    rows = paulis.side_by_side([*(block.logicals() for block in code.blocks), on_edges])
    sums = gf2.left_null_space(paulis.symplectic_product(rows, checks[is_vertex]))
    sums = sums[gf2.independent_rows(sums[:, : rows.shape[0] - len(on_edges)])]
    return np.flatnonzero(~is_vertex), paulis.conjugate(gf2.matmul(sums, rows))
