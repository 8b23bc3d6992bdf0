"""What is known of a distance: two bounds and a witness."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any

from tdn.errors import TdnError
from tdn.ring.gf2 import Bits
from tdn.support.legible import legible


def _ordering(holds: Callable[[Any, Any], bool]) -> Callable[[Distance, Any], bool]:
    def compare(self: Distance, other: Any) -> Any:
        if not isinstance(other, Distance | Real):
            return NotImplemented
        ends = (other.lower, other.upper) if isinstance(other, Distance) else (other,)
        verdicts = {bool(holds(mine, end)) for mine in (self.lower, self.upper) for end in ends}
        if len(verdicts) > 1:
            raise TdnError(
                f"the bounds {self} do not decide the comparison with {other}; "
                "use .lower or .upper, or give distance() more seconds"
            )
        return verdicts.pop()

    return compare


def _arithmetic(combine: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    return (
        lambda self, other: combine(int(self), other),
        lambda self, other: combine(other, int(self)),
    )


@dataclass(frozen=True, eq=False, repr=False)
class Distance:
    """lower ≤ d ≤ upper. `witness` is a logical operator of weight `upper`.

    For a CSS code the witness has n bits and is of type `basis`, "X" or "Z". Otherwise it is
    [X | Z] and `basis` is None.

    A proved distance works as its number. One that is not proved equals no number, and `<` and
    the like raise a `TdnError` unless the bounds decide them. So do `int` and arithmetic.

    >>> import tdn
    >>> d = tdn.named("IBM72").distance()
    >>> d == 6, d > 4, (d - 1) // 2
    (True, True, 2)
    """

    lower: int
    upper: int
    witness: Bits
    basis: str | None

    @property
    def proved(self) -> bool:
        """Whether the bounds meet, so that d is known exactly."""
        return self.lower == self.upper

    def __index__(self) -> int:
        if not self.proved:
            raise TdnError(
                f"only {self} is known, which is no number; "
                "use .lower or .upper, or give distance() more seconds"
            )
        return self.upper

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Distance):
            return (self.lower, self.upper) == (other.lower, other.upper)
        return self.proved and self.upper == other if isinstance(other, Real) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.upper if self.proved else (self.lower, self.upper))

    __lt__ = _ordering(operator.lt)
    __le__ = _ordering(operator.le)
    __gt__ = _ordering(operator.gt)
    __ge__ = _ordering(operator.ge)
    __add__, __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub)
    __mul__, __rmul__ = _arithmetic(operator.mul)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv)
    __floordiv__, __rfloordiv__ = _arithmetic(operator.floordiv)
    __mod__, __rmod__ = _arithmetic(operator.mod)
    __pow__, __rpow__ = _arithmetic(operator.pow)

    def __neg__(self) -> int:
        return -int(self)

    def __format__(self, form: str) -> str:
        return format(int(self) if form.endswith(tuple("defg")) else repr(self), form)

    def __repr__(self) -> str:
        return f"d = {self.upper}" if self.proved else legible(f"{self.lower} ≤ d ≤ {self.upper}")
