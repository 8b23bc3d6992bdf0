"""Pictures of one symmetry of a finite code: its parts, its graph and its logicals."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from tdn.codes.block import CodeBlock
from tdn.codes.code import opposite
from tdn.codes.finite import FiniteCode
from tdn.errors import InputError
from tdn.plots import canvas
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Floats, Ints
from tdn.symmetry.cylinder import DIRECTIONS, cut_symmetry
from tdn.symmetry.graph import BOUNDARY, symmetry_graph


def _start(
    block: CodeBlock, row: Any, basis: str | None, ax: Axes | None, title: str
) -> tuple[Axes, Bits, Floats]:
    """The axes, the symmetry as bits, and the position of every check."""
    bits, sites = gf2.as_bits(row, "the symmetry"), block.check_sites[block.check_indices(basis)]
    if bits.shape != (len(sites),):
        raise InputError(f"a symmetry has one entry for each of the {len(sites)} checks")
    every = np.vstack([sites, block.qubit_sites])[:, 1:]
    ax = canvas.lattice(ax, every.min(axis=0), every.max(axis=0), title)
    return ax, bits, canvas.check_positions(sites)


def _subsymmetry_labels(block: CodeBlock, members: Ints, basis: str | None, qubit: int) -> Ints:
    """Splits a symmetry into the parts that errors on one qubit of the cell never join."""
    from scipy.sparse.csgraph import connected_components

    errors = np.resize(block.qubit_sites[:, 0] == qubit, len(block.error_indices(basis)))
    touched = block.detector_matrix(basis)[members][:, errors].astype(int)
    return np.asarray(connected_components(touched @ touched.T, directed=False)[1])


def symmetry(
    block: CodeBlock, row: Any, *, basis: str | None = "Z", ax: Axes | None = None
) -> Axes:
    """The checks of a symmetry. Colours are its R subsymmetries; one L subsymmetry is ringed."""
    ax, bits, points = _start(
        block, row, basis, ax, f"A symmetry of {np.count_nonzero(row)} checks"
    )
    members, area = np.flatnonzero(bits), canvas.dot_area(ax, 0.4)
    canvas.dots(ax, points[bits == 0], area / 6, c=canvas.FAINT)
    last = block.code.qubits_per_cell - 1
    first_name, last_name = ("L", "R") if last == 1 else ("qubit 0", f"qubit {last}")
    parts = _subsymmetry_labels(block, members, basis, last)
    for part in np.unique(parts):
        label = f"{last_name} subsymmetry {part + 1}" if part < len(canvas.PALETTE) else None
        colour = canvas.PALETTE[part % len(canvas.PALETTE)]
        canvas.dots(ax, points[members[parts == part]], area, c=colour, label=label)
    if last:
        ringed = points[members[_subsymmetry_labels(block, members, basis, 0) == 0]]
        label = f"one {first_name} subsymmetry"
        canvas.dots(ax, ringed, 2.8 * area, facecolors="none", edgecolors="black", label=label)
    canvas.legend(ax)
    return ax


def graph(block: CodeBlock, row: Any, *, basis: str | None = "Z", ax: Axes | None = None) -> Axes:
    """The matching graph of a symmetry. Edges that cross its best logical are marked."""
    found = symmetry_graph(block, row, basis)
    length, logical = found.logicals[0] if found.logicals else (np.inf, 0)
    title = f"Matching graph: {len(found.checks)} checks, {len(found.ends)} edges, d_Σ = {length}"
    ax, _, points = _start(block, row, basis, ax, title)
    nodes = points[found.checks]
    qubits = canvas.qubit_positions(block.code, block.qubit_sites)[found.faults % block.n]
    starts, inner = nodes[found.ends[:, 0]], found.ends[:, 1] != BOUNDARY
    stops = np.where(inner[:, None], nodes[found.ends[:, 1]], qubits)
    steps = stops - starts
    if isinstance(block, FiniteCode):
        # An edge is drawn the short way round, and from both ends so that it shows on both sides.
        shifts = (np.indices((5, 5)).reshape(2, -1).T - 2) @ np.array(block.torus.periods)
        options = steps[:, None] + shifts
        steps = options[np.arange(len(steps)), (options**2).sum(axis=2).argmin(axis=1)]
    lines = np.stack([[starts, starts + steps], [stops, stops - steps]]).transpose(2, 0, 1, 3)
    odd = gf2.matmul(found.crossings, gf2.from_ints([logical], found.crossings.shape[1])[0]) == 1
    for chosen, colour, style, label in (
        (~odd & inner, "#9A9A9A", "-", "a qubit"),
        (odd & inner, canvas.PALETTE[1], "-", "crosses the logical"),
        (~inner, canvas.PALETTE[2], ":", "to the boundary"),
    ):
        if chosen.any():
            segments = list(lines[chosen].reshape(-1, 2, 2))
            ax.add_collection(
                LineCollection(segments, colors=colour, linestyles=style, lw=1, label=label),
                autolim=False,
            )
    canvas.dots(
        ax, nodes, canvas.dot_area(ax, 0.28), c=canvas.PALETTE[0], zorder=3, label="a check"
    )
    canvas.legend(ax)
    return ax


def logicals(
    block: CodeBlock, row: Any, *, basis: str | None = "Z", ax: Axes | None = None
) -> Axes:
    """The two operators that the cylinder trick cuts from a symmetry, moved to mid-picture."""
    if not isinstance(block, FiniteCode):
        raise InputError("the cylinder trick needs a torus, not a patch")
    ax, bits, points = _start(block, row, basis, ax, "Cylinder logicals of a symmetry")
    area, (dx, dy) = canvas.dot_area(ax, 0.3), (block.torus.M // 2, block.torus.N // 2)
    canvas.dots(
        ax, points[bits == 1], area / 2, c="#808080", marker="s", label="check of the symmetry"
    )
    qubits = canvas.qubit_positions(block.code, block.qubit_sites)
    partners = block.observables(opposite(basis))
    for direction, colour, size in zip(DIRECTIONS, canvas.PALETTE, (1, 2.2), strict=False):
        cut = cut_symmetry(block, block.translate(bits, -dx, -dy), direction, basis=basis)
        cut = block.translate(cut, dx, dy)
        support = cut.reshape(-1, block.n).any(axis=0)
        kind = "logical" if gf2.matmul(partners, cut).any() else "cut (a stabilizer)"
        label, fill = f"{direction} {kind}, weight {support.sum()}", colour if size == 1 else "none"
        canvas.dots(
            ax,
            qubits[support],
            size * area,
            facecolors=fill,
            edgecolors=colour,
            lw=1.5,
            label=label,
        )
    # The vertical seam jogs by the twist where it meets the horizontal one.
    seam = np.array([(dx - block.torus.twist) % block.torus.M, dx]) - 0.25
    (bottom, top), middle = ax.get_ylim(), dy - 0.25
    ax.vlines(seam, [bottom, middle], [middle, top], colors=canvas.PALETTE[0], ls="--", lw=1)
    ax.axhline(dy - 0.25, c=canvas.PALETTE[1], ls="--", lw=1)
    canvas.legend(ax)
    return ax
