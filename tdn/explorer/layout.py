"""Where the page draws each qubit and check: on a fine grid, with at most one in each slot."""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from tdn.codes.weights import supports
from tdn.explorer.scene import Scene
from tdn.planar.standard import centring, check_terms
from tdn.ring.gf2 import Floats, Ints


class Layout(NamedTuple):
    """Places in slots, of which a site has `pitch` along x and as many along y."""

    qubits: Ints
    checks: Ints
    pitch: int


def layout_of(scene: Scene) -> Layout:
    """Return the places of a scene's qubits and checks."""
    qubits, checks, torus = scene.qubit_sites, scene.check_sites, scene.torus
    count, compact = scene.measured.qubits_per_cell, _compact_places(scene)
    sites = np.vstack([qubits, checks])
    is_plane = sites[:, 0] >= 0
    # A torus has no room outside its sites for what belongs to no cell.
    needed = max(len(compact), -(-len(sites) // torus.sites) if torus else 0)
    pitch = math.isqrt(needed - 1) + 1
    # On a torus all stay within their site, so that the drawn border is the seam.
    slots = _within_a_site(pitch * compact, pitch) if torus else _near(pitch * compact, pitch)
    kinds = np.append(qubits[:, 0], count + checks[:, 0])
    places = pitch * sites[:, 1:] + np.where(is_plane[:, None], slots[kinds * is_plane], pitch // 2)
    members = supports(scene.block).tolil().rows
    # The new checks of a merged code know their sites.
    for check in np.flatnonzero((checks[:, 0] < 0) & (qubits[:, 0] >= 0).all()):
        places[len(qubits) + check] = np.rint(places[members[check] or [0]].mean(axis=0))
    taken, box = set[tuple[int, ...]](), torus and (pitch * torus.M, pitch * torus.N)
    for node in np.argsort(~is_plane, kind="stable"):
        places[node] = free = _nearest_free(places[node], taken, box)
        taken.add(free)
    return Layout(places[: len(qubits)], places[len(qubits) :], pitch)


def _compact_places(scene: Scene) -> Floats:
    """Return the places of the cell's qubits and then its checks, each amid its qubits."""
    measured: Any = scene.measured
    drawn: Any = scene.stabilizers
    qubits = np.column_stack([centring(measured, axis, np.mean) for axis in ((1, 0), (0, 1))])
    reached = (
        terms[:, 1:3] + qubits[terms[:, 0]] for terms in (check_terms(drawn) if drawn else ())
    )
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


def _nearest_free(wanted: Ints, taken: set[tuple[int, ...]], box: Any) -> tuple[int, int]:
    x, y = wanted.tolist()

    def free_within(reach: int) -> list[tuple[int, int]]:
        steps = range(-reach, reach + 1)
        near = ((x + a, y + b) for a in steps for b in steps if (x + a, y + b) not in taken)
        return [(i, j) for i, j in near if not box or (0 <= i < box[0] and 0 <= j < box[1])]

    places = next(filter(None, map(free_within, itertools.count())))
    return min(places, key=lambda place: math.dist(place, (x, y)))
