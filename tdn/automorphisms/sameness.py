"""Whether two lists of checks are one code with its qubits renumbered."""

from collections import defaultdict
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from tdn.automorphisms.graph import Graph, tanner_graph
from tdn.automorphisms.group import distinct_checks, isomorphism
from tdn.codes.block import CodeBlock
from tdn.codes.given import as_block
from tdn.ring.gf2 import Ints
from tdn.support.clock import budgeted, heed_limit


def same_code(a: Any, b: Any, *, seconds: float = 60.0) -> Ints | None:
    """Return the order of qubits that makes a's checks b's, or None if there is none.

    Qubit i of `b` is qubit `order[i]` of `a`, so `a.hx[:, order]` has the rows of `b.hx`. The order
    of the checks does not matter, nor whether some are repeated. But other checks with the same
    products count as another code. If the time is too short to decide, that is a `LimitError`.

    >>> import tdn
    >>> from tdn import same_code
    >>> ibm, ours = tdn.named("IBM144"), tdn.named("gross")
    >>> same_code(ibm, ours).shape, same_code(ibm, "IBM72")
    ((144,), None)
    """
    a, b = as_block(a), as_block(b)
    with budgeted(seconds, "compare the codes"):
        if a.n != b.n:
            return None
        if a.stabilizers.shape == b.stabilizers.shape and not (a.stabilizers != b.stabilizers).nnz:
            return np.arange(a.n)
        order, unmatched = np.empty(a.n, np.int64), defaultdict(list)
        for qubits, graph in _components(a):
            unmatched[graph.invariant].append((qubits, graph))
        for qubits, graph in _components(b):
            if (images := _take_match(graph, unmatched[graph.invariant])) is None:
                return None
            order[qubits] = images
        return order


def _components(block: CodeBlock) -> list[tuple[Ints, Graph]]:
    """The qubits of each connected part, with its Tanner graph."""
    checks = distinct_checks(block)
    touches = (checks > 0).astype(np.int32)
    _, labels = connected_components(touches.T @ touches, directed=False)
    of_checks, parts = labels[checks.indices[checks.indptr[:-1]]], []
    for label in range(labels.max() + 1):
        heed_limit()
        qubits = np.flatnonzero(labels == label)
        parts.append((qubits, tanner_graph(checks[of_checks == label][:, qubits])))
    return parts


def _take_match(graph: Graph, others: list[tuple[Ints, Graph]]) -> Ints | None:
    """Remove a part that is like this one, and give its qubits in the order of this one's."""
    for place, (qubits, other) in enumerate(others):
        if (images := isomorphism(graph, other)) is not None:
            del others[place]
            return np.asarray(qubits[images[: len(qubits)]])
    return None
