"""Light members of the class of one logical operator."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from tdn import paulis
from tdn.codes.block import CodeBlock
from tdn.codes.code import opposite
from tdn.distance.sector import Sector
from tdn.prover.witness import WitnessSearch
from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.support.clock import Clock


def pure_type(block: CodeBlock, operator: Bits) -> str | None:
    """Return X or Z if the code is CSS and this row [X | Z] has just that letter, else None."""
    has_x, has_z = (half.any() for half in np.split(operator, 2))
    return None if not block.is_css or has_x == has_z else "X" if has_x else "Z"


def light_members(block: CodeBlock, operator: Bits, work: float, seed: int = 0) -> list[Bits]:
    """Return rows [X | Z] that differ from a logical by stabilizers, lightest first.

    It is among them.
    """
    basis = opposite(pure_type(block, operator))
    sector, columns = Sector.of(block, basis), block.error_indices(basis)
    flips = gf2.matmul(block.observables(basis), operator[columns])
    # The sums of observables that it passes serve as further checks, which leaves just its class.
    passed = gf2.mod2(gf2.left_null_space(flips[:, None])) @ sector.observables
    own = replace(
        sector,
        checks=gf2.mod2(sparse.vstack([sector.checks, passed])),
        observables=sector.observables[np.flatnonzero(flips)[:1]],
        automorphisms=(),
    )
    search, found, clock = WitnessSearch(own, seed), {operator.tobytes(): operator}, Clock(math.inf)
    search.best = sector.faults_of(operator[columns])
    while search.work < work and clock.left > 0:
        if (faults := search.step(0)) is not None:
            member = np.zeros_like(operator)
            member[columns] = sector.operators(faults[None])[0]
            found.setdefault(member.tobytes(), member)
    return sorted(found.values(), key=paulis.weight)
