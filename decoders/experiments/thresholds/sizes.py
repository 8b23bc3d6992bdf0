"""The blocks whose curves are to cross: those that a user gives, or tori of a plane code."""

import math
from typing import Any

import tdn
from decoders.experiments.terms import listed, source_of
from tdn import InputError, LimitError
from tdn.interface import Finite, notify, shortest_basis


def growing_blocks(given: Any, side: int) -> list[Any]:
    """Return two or more blocks by rising size. Those of a plane code are at least `side` wide."""
    if isinstance(given, tdn.Code | tdn.SubsystemCode | tdn.FloquetCode):
        return unfrustrated_blocks(given, side)
    blocks = [source_of(each) for each in listed(given)]
    if not all(isinstance(block, Finite) for block in blocks):
        raise InputError(
            "a threshold needs codes, whose noise can be varied, not circuits or measurements; "
            'for circuit noise give the codes and noise="circuit"'
        )
    if len(blocks) == 1 and blocks[0].geometry.torus and hasattr(blocks[0], "code"):
        return unfrustrated_blocks(blocks[0].code, side)
    if len(blocks) < 2 or len({block.n for block in blocks}) < len(blocks):
        raise InputError(
            "a threshold needs a plane code, or two or more blocks that all differ in size"
        )
    blocks.sort(key=lambda block: block.n)
    if len(ks := sorted({block.k for block in blocks})) > 1 and ks[0]:
        notify(
            f"the blocks have k = {', '.join(map(str, ks))}. Curves of different k cross away from "
            "the threshold; a plane code gets tori with one k"
        )
    return blocks


def unfrustrated_blocks(code: Any, side: int) -> list[Any]:
    """Return three similar tori, about square, on which the code has all its 2K logical qubits."""
    fixed = code.instantaneous() if isinstance(code, tdn.FloquetCode) else code
    short, long = shortest_basis(*fixed.anyons().lattice)
    times = round(math.hypot(*long) / math.hypot(*short))
    periods = (times * short[0], times * short[1]), long
    least = math.ceil(side / math.sqrt(tdn.Torus.from_vectors(*periods).sites))
    factors = least, 2 * least, 3 * least
    try:
        return [code.on([(factor * x, factor * y) for x, y in periods]) for factor in factors]
    except LimitError:
        raise LimitError(
            f"the code's unfrustrated tori are multiples of {tdn.Torus.from_vectors(*periods)}, "
            "and three of them are too large; give blocks of your own, such as patches"
        ) from None
