"""A code as a file or a command line gives it. Its torus may be too large for matrices."""

from dataclasses import dataclass, field
from typing import Any

from tdn.codes.block import CodeBlock
from tdn.codes.code import Code
from tdn.codes.finite import FiniteCode
from tdn.codes.patch import Patch, mention_a_larger
from tdn.codes.torus import Torus
from tdn.errors import InputError


@dataclass(frozen=True)
class Placing:
    """`name`, `distance` and `logicals` are those of the finite code, and hold for this size only.

    `given` is a plane code, or a block that has none and so cannot be resized, or a patch that is
    given by all its qubits and checks. A patch that
    `is_stored` in a file was chosen before, and gets no advice.
    """

    given: Code | CodeBlock
    torus: Torus | None = None
    patch: tuple[int, int] | None = None
    name: str | None = None
    distance: int | None = None
    is_stored: bool = field(default=True, compare=False)
    logicals: Any = field(default=None, compare=False)

    @property
    def has_plane_code(self) -> bool:
        return isinstance(self.given, Code) or bool(self.given.geometry.code)

    @property
    def code(self) -> Code:
        return self.given if isinstance(self.given, Code) else self.given.code

    @property
    def is_finite(self) -> bool:
        return bool(self.torus or self.patch) or isinstance(self.given, CodeBlock)

    @property
    def title(self) -> str | None:
        return self.name or self.given.name

    def block(self) -> CodeBlock:
        if isinstance(self.given, CodeBlock):
            return self.given
        if self.patch:
            patch = Patch(self.code, *self.patch, name=self.title, distance=self.distance)
            patch = patch if self.is_stored else mention_a_larger(patch)
            return patch.with_logicals(self.logicals)
        if not self.torus:
            raise InputError("this needs a finite code; add a size, as in --torus 12x6")
        finite = FiniteCode(self.code, self.torus, self.title, self.distance)
        return finite.with_logicals(self.logicals)
