"""Which gates are the same term of the same check, on different sites of a lattice."""

from typing import NamedTuple

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.ring.gf2 import Ints
from tdn.ring.laurent import Site
from tdn.schedules.gates import Gates


class Term(NamedTuple):
    """A Pauli on a `qubit` of the cell that is `offset` away."""

    pauli: int
    qubit: int
    offset: Site


def reduced(block: CodeBlock, offset: Site) -> Site:
    torus = block.geometry.torus
    return divmod(torus.index(*offset), torus.N) if torus else offset


def cell_checks(block: CodeBlock) -> list[list[Term]]:
    """Return the rows of the code's matrix, if it has one.

    Terms that meet on the torus are multiplied.
    """
    rows = []
    for row in block.geometry.matrix or ():
        terms, count = dict[tuple[int, Site], Term](), len(row) // 2
        for column, entry in enumerate(row):
            for offset in entry:
                key = column % count, reduced(block, offset)
                before = terms.get(key, Term(0, key[0], offset))
                terms[key] = before._replace(pauli=before.pauli ^ 1 + column // count)
        rows.append([term for term in terms.values() if term.pauli])
    return rows


def term_numbers(gates: Gates) -> Ints:
    """Return for each gate its place among all the terms of `cell_checks`, or −1 if it is none of
    them.
    """
    block, torus = gates.block, gates.block.geometry.torus
    terms = [(row, term) for row, check in enumerate(cell_checks(block)) for term in check]
    numbers = {(row, t.qubit, *reduced(block, t.offset)): n for n, (row, t) in enumerate(terms)}
    if torus:
        (rows, own), (qubits, other) = (
            np.divmod(e, torus.sites) for e in (gates.checks, gates.qubits)
        )
        steps = np.subtract(np.divmod(other, torus.N), np.divmod(own, torus.N))
        keys = np.column_stack([rows, qubits, *np.divmod(torus.index(*steps), torus.N)])
    elif terms:
        own, other = block.check_sites[gates.checks], block.qubit_sites[gates.qubits]
        keys = np.column_stack([own[:, 0], other[:, 0], other[:, 1:] - own[:, 1:]])
    else:
        return np.full(len(gates), -1)
    return np.array([numbers.get(tuple(key), -1) for key in keys.tolist()], np.int64)
