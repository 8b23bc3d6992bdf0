"""The members of the subsystem bicycle and stairway families, and how one is judged."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from tdn.codes.torus import Torus
from tdn.dynamics.families import stairway, subsystem_bicycle
from tdn.support.arguments import choose


class Family(NamedTuple):
    """It `makes` a code of so many `monomials`, with so many `qubits` in a cell.

    published: rows (n, k, d) of its `source`, with the distances that tdn proves for them.
    """

    makes: Callable[..., Any]
    monomials: int
    qubits: int
    source: str
    published: tuple[tuple[int, int, int], ...]


FAMILIES = {
    "subsystem-bicycle": Family(
        subsystem_bicycle, 3, 3, "2605.04151", ((27, 6, 3), (75, 10, 5), (90, 12, 5), (108, 12, 6))
    ),
    "stairway": Family(
        stairway, 6, 16, "2603.00228", ((192, 16, 4), (192, 8, 6), (288, 14, 7), (576, 26, 9))
    ),
}


def family_name(value: Any) -> str:
    """Return the name of the family that is meant."""
    aliases = {"subsystem": "subsystem-bicycle", **{name: name for name in FAMILIES}}
    return aliases[choose(value, aliases, "family")]


@dataclass(frozen=True, repr=False)
class FamilyCode:
    """A code of a `family` that a search found: its `monomials`, as text, on a `torus`.

    `d` is the dressed distance of a subsystem code, and `circuit_d` that of its circuit with one
    ancilla for each gauge check. For a stairway code both are that under em3. All are proved.
    """

    family: str
    monomials: tuple[str, ...]
    torus: Torus
    k: int
    d: int
    circuit_d: int

    @property
    def n(self) -> int:
        """The number of data qubits."""
        return FAMILIES[self.family].qubits * self.torus.sites

    @property
    def merit(self) -> float:
        """kd²/n."""
        return self.k * self.d**2 / self.n

    @cached_property
    def block(self) -> Any:
        """The `SubsystemBlock` or the `FloquetBlock` itself."""
        return FAMILIES[self.family].makes(*self.monomials).on(self.torus)

    @property
    def beats(self) -> str | None:
        """Which of the family's published rows it improves on, in words, or None."""
        family, own = FAMILIES[self.family], (self.n, self.k, self.d)
        if any(_is_as_good(row, own) for row in family.published):
            return None
        if beaten := [row for row in family.published if _is_as_good(own, row)]:
            return "[[{},{},{}]]".format(*beaten[-1])
        # kd²/n grows with n, so a code is compared with all rows up to the first that is as large.
        reach = min((n for n, _, _ in family.published if n >= self.n), default=self.n)
        best = max(k * d**2 / n for n, k, d in family.published if n <= reach)
        return f"kd²/n = {best:.3g}" if self.merit > best else None

    def __repr__(self) -> str:
        circuit = f", circuit distance {self.circuit_d}" if self.circuit_d != self.d else ""
        where = f"{self.family}({', '.join(self.monomials)}) on {self.torus}"
        return f"[[{self.n},{self.k},{self.d}]]{circuit}: {where}"


def _is_as_good(first: tuple[int, int, int], second: tuple[int, int, int]) -> bool:
    return first[0] <= second[0] and first[1] >= second[1] and first[2] >= second[2]


def unbeaten(codes: Iterable[FamilyCode]) -> list[FamilyCode]:
    """Return by n and k those that no other of their n equals or beats in k and both distances."""
    kept = list[FamilyCode]()
    for code in sorted(codes, key=lambda each: (-each.k, -each.d, -each.circuit_d)):
        rivals = (other for other in kept if other.n == code.n)
        if not any(other.d >= code.d and other.circuit_d >= code.circuit_d for other in rivals):
            kept.append(code)
    return sorted(kept, key=lambda each: (each.n, each.k, each.d))
