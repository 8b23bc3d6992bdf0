"""A code as a file or a command line gives it. Its torus may be too large for matrices."""

from dataclasses import dataclass, field
from typing import Any

from tdn.codes.block import CodeBlock
from tdn.codes.code import Code
from tdn.codes.finite import FiniteCode
from tdn.codes.given import as_any_code
from tdn.codes.patch import Patch, mention_a_larger
from tdn.codes.plane_checks import PlaneChecks
from tdn.codes.torus import Torus
from tdn.errors import InputError


@dataclass(frozen=True)
class Placing:
    """`name`, `distance` and `logicals` are those of the finite code, and hold for this size only.

    `given` is a plane code, or a block that has none and so cannot be resized, or a patch that is
    given by all its qubits and checks. A patch that
    `is_stored` in a file was chosen before, and gets no advice.

    `code` and `block` refuse a subsystem or a Floquet code, which `any_code` and `any_block` give.
    """

    given: Any
    torus: Torus | None = None
    patch: tuple[int, int] | None = None
    name: str | None = None
    distance: int | None = None
    is_stored: bool = field(default=True, compare=False)
    logicals: Any = field(default=None, compare=False)

    @property
    def has_plane_code(self) -> bool:
        return isinstance(self.given, PlaneChecks) or hasattr(self.given, "code")

    @property
    def has_gauges(self) -> bool:
        """Whether it is a subsystem or a Floquet code."""
        return not isinstance(self.given, Code | CodeBlock)

    @property
    def any_code(self) -> Any:
        """The code on the plane, of whatever kind."""
        return self.given if isinstance(self.given, PlaneChecks) else self.given.code

    @property
    def code(self) -> Code:
        given = as_any_code(self.given)
        return given if isinstance(given, Code) else given.code

    @property
    def is_finite(self) -> bool:
        return bool(self.torus or self.patch) or not isinstance(self.given, PlaneChecks)

    @property
    def title(self) -> str | None:
        name: str | None = self.name or self.given.name
        return name

    def any_block(self) -> Any:
        """Return the finite code, of whatever kind."""
        if not self.has_gauges:
            return self.block()
        if self.patch:
            raise InputError(
                f"a patch needs a stabilizer code, and {self.given.why_no_stabilizer_code}"
            )
        if not isinstance(self.given, PlaneChecks):
            return self.given
        return self.any_code.on(self._torus(), name=self.title)

    def _torus(self) -> Torus:
        if not self.torus:
            raise InputError("this needs a finite code; add a size, as in --torus 12x6")
        return self.torus

    def block(self) -> CodeBlock:
        if isinstance(given := as_any_code(self.given), CodeBlock):
            return given
        if self.patch:
            patch = Patch(self.code, *self.patch, name=self.title, distance=self.distance)
            patch = patch if self.is_stored else mention_a_larger(patch)
            return patch.with_logicals(self.logicals)
        finite = FiniteCode(self.code, self._torus(), self.title, self.distance)
        return finite.with_logicals(self.logicals)
