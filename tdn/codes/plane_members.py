"""What a block hands on to its code on the plane."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from tdn.codes.code import Code
from tdn.codes.geometry import Geometry, NoLatticeError

if TYPE_CHECKING:
    from tdn.anyons.theory import AnyonTheory
    from tdn.codes.finite import FiniteCode
    from tdn.codes.patch import Patch
    from tdn.decoupling.result import Decoupling


def _of_the_plane_code(name: str) -> Any:
    return property(lambda block: getattr(block.code, name), doc=f"`code.{name}`: see `Code`.")


class PlaneMembers:
    """These members of a `CodeBlock` raise an `InputError` if it has no lattice."""

    name: str | None
    geometry: Geometry

    @property
    def label(self) -> str:
        """The name, [[n,k]] and the boundary, in one line of text."""
        raise NotImplementedError

    @property
    def code(self) -> Code:
        """The code on the plane."""
        if self.geometry.code is None:
            raise self._no_lattice()
        return self.geometry.code

    def _no_lattice(self) -> NoLatticeError:
        return NoLatticeError(
            f"{self.label} has no code on the plane; tdn.lift(block).finite is one that has, "
            "if any is found"
        )

    polynomials = _of_the_plane_code("polynomials")
    qubits_per_cell = _of_the_plane_code("qubits_per_cell")
    checks_per_cell = _of_the_plane_code("checks_per_cell")
    span = _of_the_plane_code("span")
    is_topological = _of_the_plane_code("is_topological")
    why_not_topological = _of_the_plane_code("why_not_topological")
    shared_factor = _of_the_plane_code("shared_factor")

    def anyons(
        self, method: str = "exact", *, width: int | None = None, length: int | None = None
    ) -> AnyonTheory:
        """Return the anyon theory of the plane code; see `Code.anyons`."""
        return self.code.with_name(self.name).anyons(method, width=width, length=length)

    def decouple(self, *, progress: bool = False) -> Decoupling:
        """Return the decoupling of the plane code; see `Code.decouple`."""
        return self.code.with_name(self.name).decouple(progress=progress)

    def on(self, torus: Any, *more: Any, name: str | None = None) -> FiniteCode:
        """Return the plane code on another torus; see `Code.on`."""
        return self.code.on(torus, *more, name=name)

    def patch(self, width: int, height: int, *, name: str | None = None) -> Patch:
        """Return the plane code on a planar patch; see `Code.patch`."""
        return self.code.patch(width, height, name=name)
