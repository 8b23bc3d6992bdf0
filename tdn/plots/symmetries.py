"""Pictures of one symmetry of a finite code: its parts, its graph and its logicals."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from tdn.codes.block import DEFAULT_BASIS, CodeBlock
from tdn.codes.code import opposite
from tdn.codes.finite import FiniteCode, fitting_basis
from tdn.codes.given import as_block, as_finite
from tdn.errors import InputError
from tdn.paulis import LETTERS, letter_numbers
from tdn.plots import canvas
from tdn.plots.glued import draw_glued
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Floats, Ints
from tdn.symmetry.cylinder import DIRECTIONS, cut_symmetry
from tdn.symmetry.edges import BOUNDARY
from tdn.symmetry.graph import SymmetryGraph, symmetry_graph
from tdn.symmetry.rows import symmetry_rows
from tdn.symmetry.search import light_symmetries

# Seven colours and eight shapes have no common divisor, so 56 parts all differ.
_PART_COLOURS = canvas.PALETTE[:6] + canvas.PALETTE[7:]
_MAX_LISTED_PARTS = 12


class _Subject(NamedTuple):
    """A symmetry of a block as `bits`, and the `points` of all the checks of its basis."""

    block: CodeBlock
    basis: str | None
    bits: Bits
    points: Floats

    @classmethod
    def of(
        cls, block: CodeBlock, row: Any, basis: str | None, may_be_glued: bool = False
    ) -> "_Subject":
        if row is None:
            basis = fitting_basis(block, basis)
            lightest = light_symmetries(block.matching_symmetries(basis))
            if not len(lightest):
                raise InputError(f"{block.label} has no symmetry to draw")
            row, basis = lightest[0], basis and str(basis)
        bits, basis = symmetry_rows(block, row, basis)
        sites = block.check_sites[block.check_indices(basis)]
        if bits.shape[may_be_glued and bits.ndim == 2 :] != (len(sites),):
            raise InputError(
                f"a symmetry is one row, with an entry for each of the {len(sites)} checks"
            )
        return cls(block, basis, bits, canvas.check_positions(sites))

    @property
    def checks(self) -> str:
        return f"{self.bits.sum()} {self.basis or ''} checks".replace("  ", " ")

    def axes(self, ax: Axes | None, subject: str) -> Axes:
        block = self.block
        sites = np.vstack([block.check_sites[block.check_indices(self.basis)], block.qubit_sites])
        unnamed = "" if block.name else canvas.code_title(block.code) + "\n"
        title = f"{unnamed}{canvas.literal(block.label)}\n{subject}"
        return canvas.lattice(ax, sites[:, 1:].min(axis=0), sites[:, 1:].max(axis=0), title)

    def finish(self, ax: Axes, keys: list[Line2D]) -> Axes:
        if torus := self.block.geometry.torus:
            keys += canvas.show_twist(ax, torus)
        canvas.legend(ax, keys)
        return ax

    def parts(self, qubit: int) -> Ints:
        """Label the parts of the symmetry that errors on one qubit of the cell never join."""
        from scipy.sparse.csgraph import connected_components

        checks = self.block.detector_matrix(self.basis)
        errors = np.resize(self.block.qubit_sites[:, 0] == qubit, checks.shape[1])
        touched = checks[np.flatnonzero(self.bits)][:, errors].astype(int)
        return np.asarray(connected_components(touched @ touched.T, directed=False)[1])


def symmetry(
    block: Any, row: Any = None, *, basis: str | None = DEFAULT_BASIS, ax: Axes | None = None
) -> Axes:
    """Draw the checks of a symmetry.

    Colours and shapes are its R subsymmetries; an L one is ringed.

    `row` and `basis` are as for `symmetry_graph`. The default is a lightest symmetry.

    >>> from tdn.plots import symmetry
    >>> symmetry("gross").get_title().splitlines()
    ['BB144 [[144,12]] on the 12×6 torus', 'A symmetry of 32 Z checks']
    """
    shown = _Subject.of(as_block(block), row, basis)
    ax, code = shown.axes(ax, f"A symmetry of {shown.checks}"), shown.block.code
    members = shown.points[shown.bits == 1]
    area = canvas.dot_area(ax, 0.4)
    last = code.qubits_per_cell - 1
    canvas.dots(ax, shown.points[shown.bits == 0], area / 6, c=canvas.FAINT)
    parts, name, keys = shown.parts(last), canvas.qubit_name(code, last), []
    for part in np.unique(parts).tolist():
        colour = _PART_COLOURS[part % len(_PART_COLOURS)]
        shape = canvas.SHAPES[part % len(canvas.SHAPES)]
        canvas.dots(
            ax, members[parts == part], area * (0.7 if shape in "sD" else 1), c=colour, marker=shape
        )
        keys.append(canvas.key(f"{name} subsymmetry {part + 1}", shape, colour))
    if len(keys) > _MAX_LISTED_PARTS:
        keys[_MAX_LISTED_PARTS:] = [canvas.key(f"and {len(keys) - _MAX_LISTED_PARTS} more", "")]
    if last:
        canvas.dots(
            ax, members[shown.parts(0) == 0], 2.8 * area, facecolors="none", edgecolors="black"
        )
        keys.append(canvas.key(f"one {canvas.qubit_name(code, 0)} subsymmetry", hollow=True))
    keys.append(canvas.key("check outside the symmetry", ".", canvas.FAINT))
    if last == 1:
        keys.append(
            canvas.key("L, R: the first and second qubit\nof a site (blocks $A$ and $B$)", "")
        )
    return shown.finish(ax, keys)


def graph(
    block: Any, row: Any = None, *, basis: str | None = DEFAULT_BASIS, ax: Axes | None = None
) -> Axes:
    """Draw the matching graph of a symmetry. Edges that cross its best logical are marked.

    The arguments are those of `symmetry`. On a patch, several rows give their glued graph. That is
    the default where the boundaries call for gluing, as on a triangle.
    """
    block = as_block(block)
    if row is None and (glued := block.glued_symmetries(fitting_basis(block, basis))):
        row, basis = glued[0], fitting_basis(block, basis) and str(basis)
    shown = _Subject.of(block, row, basis, may_be_glued=block.geometry.has_boundary)
    found, code = symmetry_graph(shown.block, shown.bits, shown.basis), shown.block.code
    length, logical = found.logicals[0] if found.logicals else (np.inf, 0)
    loop = r"\infty" if np.isinf(length) else f"{length:g}"
    kind = "Matching" if found.sheets is None else "Glued"
    ax = shown.axes(
        ax, rf"{kind} graph: {shown.checks}, {len(found.ends)} edges, $d_\Sigma = {loop}$"
    )
    odd = gf2.matmul(found.crossings, gf2.from_ints([logical], found.crossings.shape[1])[0]) == 1
    if found.sheets is not None:
        return shown.finish(ax, draw_glued(ax, found, shown.points, odd))
    lines, inner = _edge_lines(shown, found), found.ends[:, 1] != BOUNDARY
    side = shown.block.qubit_sites[found.faults % shown.block.n, 0]
    kinds = [(inner, "-", "a qubit")]
    if code.qubits_per_cell == 2:
        kinds = [
            (inner & (side == 0), "-", "an L qubit"),
            (inner & (side == 1), "--", "an R qubit"),
        ]
    keys = [canvas.key("a check", colour=canvas.PALETTE[0])]
    for chosen, style, label in [*kinds, (~inner, ":", "a qubit at the boundary")]:
        colours = np.where(odd[chosen], canvas.PALETTE[1], "#909090").repeat(2).tolist()
        segments = list(lines[chosen].reshape(-1, 2, 2))
        if segments:
            edges = LineCollection(segments, colors=colours, linestyles=style, lw=1)
            ax.add_collection(edges, autolim=False)
            keys.append(canvas.line_key(label, "#909090", style))
    keys.append(canvas.line_key("on the logical", canvas.PALETTE[1]))
    area = canvas.dot_area(ax, 0.28)
    canvas.dots(ax, shown.points[found.checks], area, c=canvas.PALETTE[0], zorder=3)
    return shown.finish(ax, keys)


def _edge_lines(shown: _Subject, found: SymmetryGraph) -> Floats:
    """Two lines for each edge, one from each end, so that a wrapped edge shows on both sides."""
    block, nodes = shown.block, shown.points[found.checks]
    starts = nodes[found.ends[:, 0]]
    # A patch is open at its top and bottom for Z checks, and at its sides for X checks.
    outward = np.where(starts > nodes.mean(axis=0), 0.55, -0.55) * [
        shown.basis == "X",
        shown.basis != "X",
    ]
    stops = np.where(found.ends[:, 1:] != BOUNDARY, nodes[found.ends[:, 1]], starts + outward)
    steps = stops - starts
    if torus := block.geometry.torus:
        shifts = (np.indices((5, 5)).reshape(2, -1).T - 2) @ np.array(torus.periods)
        options = steps[:, None] + shifts
        steps = options[np.arange(len(steps)), (options**2).sum(axis=2).argmin(axis=1)]
    lines = np.stack([[starts, starts + steps], [stops, stops - steps]]).transpose(2, 0, 1, 3)
    # An edge that does not wrap is drawn twice in one direction, so that its dashes coincide.
    straight = np.isclose(steps, stops - starts).all(axis=1)
    lines[straight, 1] = lines[straight, 0]
    return np.asarray(lines)


def logicals(
    block: Any, row: Any = None, *, basis: str | None = DEFAULT_BASIS, ax: Axes | None = None
) -> Axes:
    """Draw the two operators that the cylinder trick cuts from a symmetry, moved to mid-picture.

    The arguments are those of `symmetry`, for a code on a torus.
    """
    finite = as_finite(block)
    shown, torus = _Subject.of(finite, row, basis), finite.torus
    ax = shown.axes(ax, f"Cylinder logicals of a symmetry of {shown.checks}")
    area, dx, dy = canvas.dot_area(ax, 0.3), torus.M // 2, torus.N // 2
    canvas.dots(ax, shown.points[shown.bits == 1], area, c="#505050", marker="+", lw=1)
    partners = finite.observables(opposite(shown.basis))
    centred = finite.translate(shown.bits, -dx, -dy)
    keys = []
    for direction, colour, hollow in zip(
        DIRECTIONS, canvas.PALETTE[2:], (False, True), strict=False
    ):
        cut = finite.translate(cut_symmetry(finite, centred, direction, basis=shown.basis), dx, dy)
        support = cut.reshape(-1, finite.n).any(axis=0)
        fill, size = ("none", 2.2 * area) if hollow else (colour, area)
        style = {"facecolors": fill, "edgecolors": colour, "lw": 1.5}
        canvas.qubits(ax, finite.code, finite.qubit_sites[support], size, **style)
        if shown.basis is None:
            _write_letters(ax, finite, cut, size, colour if hollow else "white", hollow)
        kind = "logical" if gf2.matmul(partners, cut).any() else "stabilizer"
        pauli = f"{shown.basis} " if shown.basis else ""
        label = f"{direction} cut: {pauli}{kind}, weight {support.sum()}"
        keys.append(canvas.key(label, "h", colour, hollow=hollow))
    # The vertical seam jogs by the twist where it meets the horizontal one.
    seam = np.array([(dx - torus.twist) % torus.M, dx]) - 0.25
    (bottom, top), middle = ax.get_ylim(), dy - 0.25
    ax.vlines(seam, [bottom, middle], [middle, top], colors=canvas.PALETTE[2], ls="--", lw=1)
    ax.axhline(middle, c=canvas.PALETTE[3], ls="--", lw=1)
    keys += [canvas.key("Pauli type on a qubit", "$X$")] * (shown.basis is None)
    keys += [*canvas.qubit_keys(finite.code), canvas.key("check of the symmetry", "+", "#505050")]
    return shown.finish(ax, [*keys, canvas.line_key("where it is cut", "#505050", "--")])


def _write_letters(
    ax: Axes, finite: FiniteCode, operator: Bits, area: float, colour: str, above: bool
) -> None:
    kinds = letter_numbers(operator)
    points = canvas.qubit_positions(finite.code, finite.qubit_sites) + np.array([0, 0.36 * above])
    for qubit in np.flatnonzero(kinds):
        canvas.letter(ax, points[qubit], LETTERS[kinds[qubit]], area / (1 + above), colour)
