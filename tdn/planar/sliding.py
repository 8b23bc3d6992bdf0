"""The gate that grows a patch on one side and shrinks it on the other (arXiv:2511.14589)."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import stim

from tdn import limits
from tdn.circuits.composer import alone
from tdn.circuits.operations import TICK, Operation, in_basis
from tdn.circuits.pieces import Flow, Piece, as_word, carrying, feedback, ports_of, unplaced
from tdn.codes.block import CodeBlock
from tdn.codes.given import as_block
from tdn.errors import InputError, LimitError
from tdn.logical.gate import mending_signs, swap_layers
from tdn.paulis import LETTERS, SignedChecks, classes_of, on_qubits
from tdn.planar import operators
from tdn.planar.boundaries import subgroup_period
from tdn.planar.layout import Layout, as_matrix, as_operators
from tdn.planar.patch import ShapedPatch, as_shaped
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints
from tdn.ring.laurent import Site
from tdn.support.arguments import pair

# So many choices of the bases outside the patch are tried, if one would measure a logical.
_TRIES = 200


class _Deformation(NamedTuple):
    """On the patch's qubits and then the new ones, with Paulis 1, 2 and 3 for X, Z and Y.

    places: where each qubit of the patch is once it has moved.
    measured, corrections: the operators with random outcomes, and the old stabilizer that flips
        each of them alone.
    kept: rows [X | Z] of the old stabilizers, and then the logicals, that commute with all those.
    """

    places: Ints
    new_paulis: Ints
    measured: list[int]
    corrections: list[int]
    kept: Bits


@dataclass(frozen=True, repr=False)
class SlidingGate:
    """Moves a patch, the `block`, by the lattice vector `step`. `tdn.slide` makes one.

    Its `action` is the 2k × 2k matrix with the images of the rows of `block.logicals()`, in that
    basis, as for a `LogicalGate`. It is worked out from the circuit's own measurements.
    """

    block: CodeBlock
    step: Site
    action: Bits = field(compare=False)
    _deformation: _Deformation = field(compare=False)

    def circuit(self) -> Any:
        """Return a `stim.Circuit` on the n qubits, and after them those that the patch grows into.

        It resets the new qubits, measures the moved checks and the qubits left behind, and corrects
        for the outcomes. Swaps then rename the qubits, so that the code is on the first n again.
        Each check is measured once and without noise.
        """
        return alone(piece_of(self))

    def __repr__(self) -> str:
        return f"<the slide by {self.step} of {self.block.label}>"


def piece_of(gate: SlidingGate) -> Piece:
    """Return the slide as a piece. Its flows give the measured operators, and move all others."""
    plan, n = gate._deformation, gate.block.n
    total = n + len(plan.new_paulis)
    measured, corrections = (
        [frozenset(gf2.set_bits(o)) for o in own] for own in (plan.measured, plan.corrections)
    )
    new = enumerate(plan.new_paulis.tolist(), start=n)
    steps = [Operation(in_basis("R", LETTERS[pauli]), [qubit]) for qubit, pauli in new]
    steps += [TICK, *(Operation("MPP", [as_word(each)]) for each in measured), TICK]
    steps += feedback(corrections)
    sources = np.append(plan.places, np.setdiff1d(np.arange(total), plan.places))
    for pairs in swap_layers(np.argsort(sources)):
        steps += [TICK, Operation("SWAP", np.ravel(pairs).tolist())]
    checks = SignedChecks(gate.block.stabilizers)
    simulator = stim.TableauSimulator()
    state = stim.Tableau.from_stabilizers(list(checks), allow_underconstrained=True)
    simulator.set_inverse_tableau(state.inverse())
    simulator.do(alone(Piece(steps)))
    is_wrong = [simulator.peek_observable_expectation(check) < 0 for check in checks]
    given = ports_of("measured", on_qubits(as_matrix(plan.measured, total), sources))
    flows = [Flow(output=port) for port in given]
    flows += carrying("kept", on_qubits(plan.kept, np.arange(n)), on_qubits(plan.kept, sources))
    return Piece([*steps, *mending_signs(checks.rows, is_wrong)], flows, unplaced(total))


def _letters(operator: int) -> list[tuple[str, int]]:
    qubits = list(gf2.set_bits(operators.support(operator)))[::2]
    return [(LETTERS[operator >> bit & 3], bit // 2) for bit in qubits]


def slide(patch: Any, step: Any = (1, 0)) -> SlidingGate:
    """Return the `SlidingGate` that moves a patch by this lattice vector, which must keep its
    boundaries.

    The logicals are strings of anyons, and stay where they are while the patch moves. So a step
    along x acts on their types as P_x does, and one along y as P_y.

    >>> import tdn
    >>> from tdn import slide
    >>> gate = slide(tdn.shaped_patch("colour", tdn.Shape.rectangle(6, 6)), (1, 0))
    >>> gate.action.shape, gate.circuit().num_qubits
    ((4, 4), 84)
    """
    block, step = as_block(patch), pair(step, "a step")
    if (shaped := as_shaped(block)) is None:
        raise InputError(f"this needs a patch, not {block.label}; gates() has a torus's shifts")
    if max(map(abs, step)) > limits.MAX_EXPONENT:
        raise LimitError(f"a step is over the limit of {limits.MAX_EXPONENT:,} sites")
    _require_kept_boundaries(shaped, step)
    return _Slide(shaped, step).gate(block)


def _require_kept_boundaries(patch: ShapedPatch, step: Site) -> None:
    moving = np.asarray(patch.code.anyons().translation(*step))
    periods = [subgroup_period(boundary.anyons, moving) for boundary in patch.boundaries]
    if (times := int(np.lcm.reduce(periods))) > 1:
        raise InputError(
            f"the step {step} takes a boundary of this patch to another; the least multiple of it "
            f"that keeps them all is {(times * step[0], times * step[1])}"
        )


def _outside_paulis(patch: ShapedPatch, outside: Ints) -> Ints:
    """Return, for each qubit, the Pauli of the plane checks on it whose cut parts still commute.

    The patch is then much like the plane with that qubit measured in that basis.
    """
    layout, others, checks = (
        Layout(patch.qubit_sites),
        Layout(outside),
        as_operators(patch.stabilizers),
    )
    votes = np.zeros((len(outside), 4))
    for _, _, terms in others.plane_checks(patch.code):
        for inner, outer in zip(layout.operators(terms), others.operators(terms), strict=True):
            vote = operators.weight(inner) * (1 if operators.commutes(inner, checks) else -1)
            for letter, qubit in _letters(outer):
                votes[qubit, LETTERS.index(letter)] += vote
    return np.asarray(1 + votes[:, 1 : 3 if patch.is_css else 4].argmax(axis=1))


class _Slide:
    """`paulis` has the basis of each qubit that only the old or only the new patch has."""

    def __init__(self, patch: ShapedPatch, step: Site) -> None:
        self.patch, self.step, n = patch, step, patch.n
        move = np.array([0, *step])
        self.places = Layout(patch.qubit_sites).numbers(moved := patch.qubit_sites + move)
        is_new = self.places < 0
        self.new = n + np.arange(is_new.sum())
        self.places[is_new] = self.new
        self.left = np.setdiff1d(np.arange(n), self.places)
        self.paulis = np.zeros(n + len(self.new), np.int64)
        self.paulis[self.new] = _outside_paulis(patch, moved[is_new])
        self.paulis[self.left] = _outside_paulis(patch, patch.qubit_sites[self.left] - move)
        self.checks = as_operators(patch.stabilizers)
        self.logicals = as_operators(gf2.mod2(patch.logicals()))

    def _moved(self, operator: int) -> int:
        bits = gf2.set_bits(operator)
        return sum(1 << 2 * int(self.places[bit // 2]) + bit % 2 for bit in bits)

    def _singles(self, qubits: Ints) -> list[int]:
        return [int(self.paulis[qubit]) << 2 * qubit for qubit in qubits.tolist()]

    def gate(self, block: CodeBlock) -> SlidingGate:
        random = np.random.default_rng(0)
        for _ in range(_TRIES):
            old = self.checks + self._singles(self.new)
            new = self._singles(self.left) + list(map(self._moved, self.checks))
            clashes = _clashes(new, old)
            sums = gf2.left_null_space(clashes)
            harmful = gf2.matmul(sums, _clashes(new, self.logicals)).any(axis=1)
            if not harmful.any():
                return self._gate(block, old, new, clashes)
            # A product of the new checks is a logical. Another basis for one of its qubits ends
            # that.
            factors = sums[harmful][0]
            product = gf2.matmul(factors[None], as_matrix(new, len(self.paulis))).reshape(2, -1)
            suspects = [
                *self.new[product[:, self.new].any(axis=0)],
                *self.left[factors[: len(self.left)] > 0],
            ]
            if not suspects:
                break
            qubit, kinds = random.choice(suspects), 2 if self.patch.is_css else 3
            self.paulis[qubit] = (self.paulis[qubit] + random.integers(kinds - 1)) % kinds + 1
        raise LimitError(
            f"no way was found to slide {self.patch.label} by {self.step} without measuring a "
            "logical; take a shorter step, or a larger patch"
        )

    def _gate(self, block: CodeBlock, old: list[int], new: list[int], clashes: Bits) -> SlidingGate:
        random = gf2.independent_rows(clashes)
        measured = [new[number] for number in random]
        flipping = gf2.solve_left(clashes[random].T, gf2.identity(len(random)))
        assert flipping is not None
        total = len(self.paulis)
        corrections = gf2.matmul(flipping, as_matrix(old, total))
        # A logical takes on the corrections of the measurements that it anticommutes with.
        images = gf2.matmul(_clashes(self.logicals, measured), corrections)
        images ^= as_matrix(self.logicals, total).toarray()
        action = classes_of(on_qubits(images, self.places), self.patch.logicals())
        kept = np.vstack(
            [gf2.matmul(gf2.left_null_space(clashes.T), as_matrix(old, total)), images]
        )
        plan = _Deformation(
            self.places, self.paulis[self.new], measured, as_operators(gf2.mod2(corrections)), kept
        )
        return SlidingGate(block, self.step, action, plan)


def _clashes(rows: list[int], columns: list[int]) -> Bits:
    n = max(map(int.bit_length, rows + columns)) // 2 + 1
    return gf2.matmul(as_matrix(rows, n), as_matrix(list(map(operators.facing, columns)), n).T)
