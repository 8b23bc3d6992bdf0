"""Whether two topological codes are equivalent, and whether translations can survive that.

Codes with one K are equivalent, since each is K toric codes. A circuit that keeps every translation
would also carry one code's anyons to the other's, with their spins and the action of each step.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tdn.anyons.theory import AnyonTheory
from tdn.codes.given import as_code
from tdn.ring import gf2
from tdn.ring.gf2 import Bits

_MAX_DIMENSION, _MAX_LISTED, _DRAWS = 64, 14, 4_000


@dataclass(frozen=True, repr=False)
class Equivalence:
    """What `equivalent` found. It is true if the codes are `equivalent`.

    toric_copies: K of both codes.
    keeps_translations: False if no equivalence can keep all translations. True if the anyons allow
        one, which does not construct it. None if that was not decided.
    reason: the verdict in words.
    """

    toric_copies: tuple[int, int]
    keeps_translations: bool | None
    reason: str

    @property
    def equivalent(self) -> bool:
        """Whether a finite-depth Clifford circuit with ancillas joins them, in some larger cell."""
        return self.toric_copies[0] == self.toric_copies[1]

    def __bool__(self) -> bool:
        return self.equivalent

    def __repr__(self) -> str:
        return self.reason


def equivalent(first: Any, second: Any) -> Equivalence:
    """Return the `Equivalence` of two topological codes, on the plane and with x and y as written.

    >>> import tdn
    >>> from tdn import equivalent
    >>> found = equivalent("colour", tdn.direct_sum("toric", "toric"))
    >>> found.equivalent, found.keeps_translations
    (True, False)
    """
    one, other = as_code(first).anyons(), as_code(second).anyons()
    copies = one.toric_copies, other.toric_copies
    if copies[0] != copies[1]:
        return Equivalence(copies, False, "not equivalent: K = {} and K = {}".format(*copies))
    keeps = _anyons_match(one, other)
    verdict = {
        True: "translations act alike on their anyons, which allows keeping them all",
        False: "translations act differently on their anyons, so no equivalence keeps them all",
        None: "whether translations act alike on their anyons was not decided",
    }
    return Equivalence(copies, keeps, f"equivalent: both have K = {copies[0]}; {verdict[keeps]}")


def _anyons_match(one: AnyonTheory, other: AnyonTheory) -> bool | None:
    if one.code == other.code or not one.toric_copies:
        return True
    if 2 * one.toric_copies > _MAX_DIMENSION:
        return None
    maps = _intertwiners(one, other)
    if not len(maps) == len(_intertwiners(one, one)) == len(_intertwiners(other, other)):
        return False
    # The anyons of a CSS code are a module and its dual, so the module fixes their spins too.
    with_spins = not (one.code.is_css and other.code.is_css)
    flat = maps.reshape(len(maps), -1)
    if len(maps) == flat.shape[1]:
        return True  # Translations fix every anyon of both.
    if len(maps) <= _MAX_LISTED:
        candidates = gf2.all_sums(flat).reshape(-1, *maps.shape[1:])
        return any(_is_isometry(each, one, other, with_spins) for each in candidates)
    draw = np.random.default_rng(0)
    for _ in range(_DRAWS):
        each = gf2.matmul(draw.integers(2, size=len(maps), dtype=np.uint8), flat).reshape(
            maps.shape[1:]
        )
        if _is_isometry(each, one, other, with_spins):
            return True
    return None


def _intertwiners(one: AnyonTheory, other: AnyonTheory) -> Bits:
    """A basis of the matrices F with F·T = T′·F for a step along x and along y."""
    unit = gf2.identity(2 * one.toric_copies)
    equations = [
        np.kron(unit, np.asarray(one.translation(*step)))
        ^ np.kron(np.asarray(other.translation(*step)).T, unit)
        for step in ((1, 0), (0, 1))
    ]
    return gf2.left_null_space(np.hstack(equations)).reshape(-1, *unit.shape)


def _is_isometry(change: Bits, one: AnyonTheory, other: AnyonTheory, with_spins: bool) -> bool:
    if not with_spins:
        return gf2.rank(change) == len(change)
    braiding = gf2.matmul(change.T, np.asarray(other.braiding), change)
    return np.array_equal(braiding, one.braiding) and all(
        other.spin(image) == spin for image, spin in zip(change.T, one.spins, strict=True)
    )
