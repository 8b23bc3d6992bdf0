"""A subsystem code on the plane, whose gauge checks need not commute."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from tdn.codes import topology
from tdn.codes.light_checks import light_checks
from tdn.codes.plane_checks import PlaneChecks, commutators, rows_of
from tdn.errors import NotTopologicalError
from tdn.ring.elimination import relations
from tdn.ring.matrix import LaurentMatrix, latex_text

if TYPE_CHECKING:
    from tdn.anyons.theory import AnyonTheory
    from tdn.codes.subsystem_block import SubsystemBlock


@dataclass(frozen=True, repr=False)
class SubsystemCode(PlaneChecks):
    """A translation-invariant subsystem code on the infinite plane, as `subsystem` makes it.

    The rows of `matrix` are its gauge checks, which are also its `checks`. They generate the gauge
    group, whose members do no harm to the logical qubits.
    """

    why_no_stabilizer_code = (
        "this is a subsystem code: its gauge checks need not commute, and its stabilizers alone "
        "would take its gauge qubits for logical ones"
    )

    @cached_property
    def stabilizers(self) -> LaurentMatrix:
        """Light rows [X | Z] that generate the products of gauge checks that commute with all."""
        factors = relations(commutators(self.matrix, self.matrix))
        return light_checks(factors @ self.matrix, self.matrix.width)

    @cached_property
    def why_not_topological(self) -> str | None:
        """The reason in words, with an operator to show it. It is None for a topological code."""
        witness = topology.local_logical(self.stabilizers, self.matrix)
        return witness and (
            f"the local operator {witness} commutes with every local stabilizer but is no "
            "product of gauge checks"
        )

    @property
    def is_topological(self) -> bool:
        """Whether the gauge group has every local operator that commutes with the `stabilizers`."""
        return self.why_not_topological is None

    def anyons(self) -> AnyonTheory:
        """Return the `AnyonTheory` of a topological code. Any other raises an error that says why.

        An anyon is a pattern of violated gauge checks, which a string moves without a trace.

        >>> import tdn
        >>> anyons = tdn.named("Bombin").code.anyons()
        >>> anyons.dimension, anyons.fermions, anyons.has_three_fermions
        (2, 3, True)
        """
        from tdn.anyons.theory import anyon_theory

        if not self.is_topological:
            raise NotTopologicalError(
                f"the code is not topological: {self.why_not_topological}. It has no finite set "
                "of anyons, but on a torus it still has k, logicals and a distance"
            )
        return anyon_theory(self, "exact", None, None)

    def on(self, torus: Any, *more: Any, name: str | None = None) -> SubsystemBlock:
        """Return the `SubsystemBlock` on a torus, which is given as to `Code.on`."""
        from tdn.codes.subsystem_block import SubsystemBlock

        return SubsystemBlock(self, self.read_torus(torus, *more), name or self.name)

    def __repr__(self) -> str:
        keys = {**self.definition(), **({"name": self.name} if self.name else {})}
        return f"subsystem({', '.join(f'{key}={value!r}' for key, value in keys.items())})"

    def __str__(self) -> str:
        return f"{self.name + ': ' if self.name else ''}gauge checks [X | Z] = {self.matrix}"

    def _repr_latex_(self) -> str:
        title = rf"{latex_text(self.name)}:\quad " if self.name else ""
        return f"${title}G = {self.matrix.latex()}$"


def subsystem(x: Any, z: Any, *, name: str | None = None) -> SubsystemCode:
    """Return the `SubsystemCode` whose gauge checks are these rows, written as for `stabilizer`.

    >>> from tdn import subsystem
    >>> bacon_shor = subsystem(x=[["1 + x"], [0]], z=[[0], ["1 + y"]])
    >>> block = bacon_shor.on(3, 3)
    >>> bacon_shor.is_topological, block.k, block.gauge_qubits, block.distance()
    (False, 1, 4, d = 3)
    """
    return SubsystemCode(rows_of(x, z), name)
