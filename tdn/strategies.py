"""Strategies with which hypothesis draws polynomials, codes and tori, to test an identity on.

hypothesis is needed only once a strategy is made. Give a test `@settings(deadline=None)`, since
the algebra of one code can take far longer than that of the next.
"""

from __future__ import annotations

from dataclasses import replace
from random import Random
from typing import TYPE_CHECKING, Any

from tdn import limits
from tdn.codes.catalog import names
from tdn.codes.code import Code
from tdn.codes.given import as_code, plane_code_of
from tdn.codes.makers import bicycle
from tdn.codes.subsystem_code import SubsystemCode
from tdn.codes.torus import Torus
from tdn.dynamics.families import stairway, subsystem_bicycle
from tdn.dynamics.floquet_code import FloquetCode
from tdn.errors import InputError, LimitError
from tdn.ring.laurent import Laurent
from tdn.ring.matrix import LaurentMatrix
from tdn.support.arguments import whole

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

__all__ = [
    "bicycles",
    "floquet_codes",
    "polynomials",
    "scramblings",
    "subsystem_codes",
    "topological_codes",
    "tori",
]


def _hypothesis() -> Any:
    try:
        from hypothesis import strategies
    except ImportError:
        raise InputError("this needs hypothesis; install it with pip install hypothesis") from None
    return strategies


def polynomials(reach: int = 2, min_terms: int = 0, max_terms: int = 4) -> SearchStrategy[Laurent]:
    """Return a strategy for Laurent polynomials with so many terms, whose exponents run from
    −`reach` to `reach`.
    """
    st, reach = _hypothesis(), whole(reach, "reach", 0)
    least = whole(min_terms, "min_terms", 0)
    most = whole(max_terms, "max_terms", least)
    if reach > limits.MAX_EXPONENT:
        raise LimitError(f"reach is over the limit of {limits.MAX_EXPONENT:,}")
    if least > (2 * reach + 1) ** 2:
        raise InputError(f"no polynomial has {least} terms within a reach of {reach}")
    exponent = st.integers(-reach, reach)
    terms: SearchStrategy[Any] = st.sets(
        st.tuples(exponent, exponent), min_size=least, max_size=most
    )
    return terms.map(Laurent)


def bicycles(reach: int = 2, min_terms: int = 2, max_terms: int = 4) -> SearchStrategy[Code]:
    """Return a strategy for two-block codes on the plane, topological or not, with A and B from
    `polynomials`.
    """
    blocks = polynomials(reach, whole(min_terms, "min_terms", 1), max_terms)
    pairs: SearchStrategy[Any] = _hypothesis().tuples(blocks, blocks)
    # With `builds`, hypothesis would print a counterexample's polynomials without their quotes.
    return pairs.map(lambda pair: as_code(bicycle(*pair)))


def topological_codes(
    reach: int = 2, min_terms: int = 2, max_terms: int = 4
) -> SearchStrategy[Code]:
    """Return a strategy for the `bicycles` that are topological.

    Their `scramblings` are mostly not CSS.

    >>> from hypothesis import given, settings
    >>> from tdn.strategies import topological_codes, tori
    >>> @settings(deadline=None, max_examples=5)
    ... @given(topological_codes(), tori())
    ... def k_is_at_most_twice_the_copies(code, torus):
    ...     assert code.on(torus).k <= 2 * code.anyons().toric_copies
    >>> k_is_at_most_twice_the_copies()
    """
    return bicycles(reach, min_terms, max_terms).filter(lambda code: code.is_topological)


def _monomials(reach: int, count: int) -> Any:
    return _hypothesis().tuples(*[polynomials(reach, 1, 1)] * count)


def subsystem_codes(reach: int = 2) -> SearchStrategy[SubsystemCode]:
    """Return a strategy for topological subsystem codes: named ones, and subsystem bicycle codes.

    The monomials of the latter have exponents from −`reach` to `reach`.
    """
    st = _hypothesis()
    known = st.sampled_from(names("subsystem")).map(plane_code_of)
    drawn: SearchStrategy[Any] = known | _monomials(reach, 3).map(lambda m: subsystem_bicycle(*m))
    return drawn.filter(lambda code: code.is_topological)


def floquet_codes(reach: int = 1) -> SearchStrategy[FloquetCode]:
    """Return a strategy for topological Floquet codes: the honeycomb's kin, and stairway codes.

    The monomials of the latter have exponents from −`reach` to `reach`.
    """
    known = _hypothesis().sampled_from(["honeycomb", "Floquet-colour"]).map(plane_code_of)
    drawn: SearchStrategy[Any] = known | _monomials(reach, 6).map(lambda m: stairway(*m))
    return drawn.filter(lambda code: code.is_topological)


def tori(max_side: int = 7, *, twists: bool = True) -> SearchStrategy[Torus]:
    """Return a strategy for tori whose sides run from 1 to `max_side`, with any twist unless
    `twists` is false.
    """
    st, most = _hypothesis(), whole(max_side, "max_side", 1)
    side, twist = st.integers(1, most), st.integers(0, most - 1 if twists else 0)
    drawn: SearchStrategy[Torus] = st.builds(Torus, side, side, twist)
    return drawn


def scramblings(code: Any, max_gates: int = 4) -> SearchStrategy[Code]:
    """Return a strategy for a code after up to `max_gates` translation-invariant Clifford gates: H,
    S, CZ and CX.

    A gate joins qubits of the same or of neighbouring sites. It keeps K, the anyons, and k on every
    torus, but not the distance. `code` may also be a strategy that draws codes. It may be a
    subsystem or a Floquet code, unless that relabels its qubits, which then stays as it is.
    """
    st = _hypothesis()
    is_drawn = isinstance(code, st.SearchStrategy)
    codes = code.map(plane_code_of) if is_drawn else st.just(plane_code_of(code))
    gates = st.integers(0, whole(max_gates, "max_gates", 0))
    drawn: SearchStrategy[Code] = st.builds(scrambled, codes, gates, st.randoms())
    return drawn


def scrambled(code: Any, gates: int, random: Random) -> Any:
    """Apply the gates to a code, whose matrix has the X part of qubit a at a, and its Z part at q +
    a.
    """
    if isinstance(code, FloquetCode) and not code.relabel.is_trivial:
        return code
    q, rows = code.qubits_per_cell, [list(row) for row in code.matrix]
    for _ in range(gates):
        kind = random.choice(["H", "S", "CZ", "CX", "CX"])
        a, b = random.choices(range(q), k=2)
        step = Laurent([(random.randint(-1, 1), random.randint(-1, 1))])
        for row in rows:
            if kind == "H":
                row[a], row[q + a] = row[q + a], row[a]
            elif kind == "S":
                row[q + a] += row[a]
            elif kind == "CZ":
                row[q + b] += step * row[a]
                row[q + a] += step.antipode() * row[b]
            elif a != b:
                row[b] += step * row[a]
                row[q + a] += step.antipode() * row[q + b]
    return replace(code, matrix=LaurentMatrix(tuple(map(tuple, rows)), 2 * q), name=None)
