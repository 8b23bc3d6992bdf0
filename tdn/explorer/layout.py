"""Where the page draws each qubit and check: on a fine grid, with at most one in each slot."""

import itertools
import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from tdn.codes.block import CodeBlock
from tdn.codes.code import Code
from tdn.codes.weights import supports
from tdn.planar.standard import centring, check_terms
from tdn.ring.gf2 import Floats, Ints


class Layout(NamedTuple):
    """Places in slots, of which a site has `pitch` along x and as many along y."""

    qubits: Ints
    checks: Ints
    pitch: int


def layout_of(block: CodeBlock) -> Layout:
    code, qubits, checks = block.code, block.qubit_sites, block.check_sites
    count = code.qubits_per_cell
    pitch = math.isqrt(count + code.checks_per_cell - 1) + 1
    ideal = pitch * _compact_places(code)
    # On a torus all stay within their site, so that the drawn border is the seam.
    slots = _within_a_site(ideal, pitch) if block.geometry.torus else _near(ideal, pitch)
    qubit_places = pitch * qubits[:, 1:] + slots[qubits[:, 0]]
    check_places = pitch * checks[:, 1:] + slots[count + checks[:, 0]]
    is_plane, members = checks[:, 0] >= 0, supports(block).tolil().rows
    for check in np.flatnonzero(~is_plane):
        check_places[check] = np.rint(qubit_places[members[check]].mean(axis=0))
    taken = set(map(tuple, qubit_places.tolist()))
    for check in np.argsort(~is_plane, kind="stable"):
        check_places[check] = free = _nearest_free(check_places[check], taken)
        taken.add(free)
    return Layout(qubit_places, check_places, pitch)


def _compact_places(code: Code) -> Floats:
    """Of the cell's qubits and then its checks, with each check amid its qubits."""
    qubits = np.column_stack([centring(code, axis, np.mean) for axis in ((1, 0), (0, 1))])
    reached = (terms[:, 1:3] + qubits[terms[:, 0]] for terms in check_terms(code))
    return np.vstack([qubits, *(places.sum(axis=0) / max(len(places), 1) for places in reached)])


def _assigned(options: Ints, ideal: Floats) -> Ints:
    """Each item takes one of its options, and no two take the same column."""
    items, columns = linear_sum_assignment(((options - ideal[:, None]) ** 2).sum(axis=2))
    return np.asarray(options[items, columns])


def _slots(count: int, pitch: int) -> Ints:
    return np.tile(np.indices((pitch, pitch)).reshape(2, -1).T, (count, 1, 1))


def _within_a_site(ideal: Floats, pitch: int) -> Ints:
    return _assigned(_slots(len(ideal), pitch), ideal - ideal.mean(axis=0) + (pitch - 1) / 2)


def _near(ideal: Floats, pitch: int) -> Ints:
    """A slot may be that of another site."""
    slots = _slots(len(ideal), pitch)
    return _assigned(slots + pitch * np.rint((ideal[:, None] - slots) / pitch).astype(int), ideal)


def _nearest_free(wanted: Ints, taken: set[tuple[int, ...]]) -> tuple[int, int]:
    x, y = wanted.tolist()

    def free_within(reach: int) -> list[tuple[int, int]]:
        steps = range(-reach, reach + 1)
        return [(x + a, y + b) for a in steps for b in steps if (x + a, y + b) not in taken]

    places = next(filter(None, map(free_within, itertools.count())))
    return min(places, key=lambda place: math.dist(place, (x, y)))
