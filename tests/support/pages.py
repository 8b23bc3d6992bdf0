"""Codes of every kind that a page draws, and the types of their checks by the public route."""

import json
import random
import re

import numpy as np
from support import COLOUR, COLOUR_488, GROSS, TORIC, WEN, XYZ2, with_redundant_check

import tdn

DRAWN = {
    "gross": lambda: tdn.named("gross"),
    "twisted": lambda: COLOUR_488.on(4, 3, 1),
    "not CSS": lambda: WEN.on(5, 4),
    "two qubits, not CSS": lambda: XYZ2.on(4, 3, 2),
    "rectangle": lambda: TORIC.patch(4, 3),
    "patch, not CSS": lambda: tdn.shaped_patch(WEN, tdn.Shape.rectangle(4, 5)),
    "triangle": lambda: tdn.shaped_patch(COLOUR, [(0, 0), (2, 2), (-2, 4)]),
    "mixed boundaries": lambda: tdn.shaped_patch(COLOUR, tdn.Shape.rectangle(6, 6), [1, 3, 1, 3]),
    "shrunk": lambda: tdn.best_patches(k=6, d=4)[0],
    "no logical qubit": lambda: GROSS.on(5, 5),
    "redundant": lambda: with_redundant_check(COLOUR, random.Random(1)).on(6, 3),
    "not topological": lambda: tdn.bicycle("1+x", "1+x^2").on(4, 3),
}
STEPS = {"right": (1, 0), "left": (-1, 0), "up": (0, 1), "down": (0, -1)}


def data_of(page):
    return json.loads(re.search(r'id="data">(.*?)</script>', page.html)[1])


def has_types(block):
    """`type_of` refuses a single check of a code with redundant ones."""
    return block.is_topological and block.checks_per_cell == block.qubits_per_cell


def type_of(block, checks):
    """None if one of them is no check of the plane."""
    sites = block.check_sites[np.array(checks, int)]
    if (sites[:, 0] < 0).any():
        return None
    rows = range(block.checks_per_cell)
    syndrome = [tdn.Laurent(map(tuple, sites[sites[:, 0] == row, 1:].tolist())) for row in rows]
    return block.anyons().type_of(syndrome)


def numbers(tab, selector):
    """Of the qubits or checks on the lattice that match."""
    return [int(name.split("-")[1]) for name in tab.each(f"#lattice {selector}", "node.id")]


def error_shown(tab, n):
    error = np.zeros(2 * n, np.int64)
    for letter, offsets in ("X", [0]), ("Z", [n]), ("Y", [0, n]):
        for offset in offsets:
            error[np.array(numbers(tab, f".qubit.{letter}"), int) + offset] = 1
    return error


def with_layers(name):
    """The page of something that is not just a stabilizer code."""
    if name == "merge":
        return tdn.explore(tdn.measure_logical(TORIC.on(3, 3), "X0", threads=1))
    if name == "merged patch":
        return tdn.explore(tdn.measure_logical(TORIC.patch(3, 3), "Y0", threads=1))
    if name == "Bacon-Shor":
        return tdn.explore(tdn.subsystem(x=[["1 + x"], [0]], z=[[0], ["1 + y"]]).on(3, 3))
    return tdn.explore(tdn.stored_morphing(6, 4) if name == "morphing" else name)


LAYERED = [
    "subsystem-toric",
    "Bacon-Shor",
    "Bombin",
    "honeycomb",
    "morphing",
    "merge",
    "merged patch",
]
