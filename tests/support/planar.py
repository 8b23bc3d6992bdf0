"""What the tests of boundaries and patches share."""

import random
from functools import cache

import numpy as np
from hypothesis import strategies as st
from support import COLOUR, COLOUR_488, TORIC, WEN, XYZ2, scrambled, with_redundant_check

import tdn

EIGHT = tdn.bicycle("1+x+x^-1*y^2", "1+y+x^-2*y^-1")
SIX = tdn.bicycle("1+x+x^-1*y^-2", "1+y+x*y^-1")


@st.composite
def scrambled_codes(draw, gates=3):
    dice = random.Random(draw(st.integers(0, 10**6)))
    code = scrambled(draw(st.sampled_from([TORIC, WEN, COLOUR, XYZ2, COLOUR_488])), gates, dice)
    return with_redundant_check(code, dice) if dice.random() < 0.2 else code


def rewritten(code, dice):
    """With each qubit and each check of the cell multiplied by a monomial."""
    moves = [(dice.randint(-3, 3), dice.randint(-3, 3)) for _ in range(code.qubits_per_cell)]
    rows = [[f.shift(*move) for f, move in zip(row, moves * 2, strict=True)] for row in code.matrix]
    return tdn.Code([tdn.Pauli.from_vector(row).shift(dice.randint(-3, 3), 1) for row in rows])


def supports(block):
    return (block.stabilizers[:, : block.n] + block.stabilizers[:, block.n :]).tolil().rows


def heaviest(block):
    return max(map(len, supports(block)))


def longest(patch):
    return max(np.ptp(patch.qubit_sites[own, 1:], axis=0).max() for own in supports(patch))


@cache
def colour_triangle(distance):
    side = (distance - 1) // 2
    return tdn.shaped_patch("colour", [(0, 0), (side, side), (-side, 2 * side)])


@cache
def rotated_surface(distance):
    return tdn.shaped_patch("toric", tdn.Shape.diamond(distance, distance))
