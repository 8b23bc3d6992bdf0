"""What a search returns."""

from __future__ import annotations

from collections.abc import Iterable

from tdn.codes.code import Code
from tdn.codes.finite import FiniteCode
from tdn.codes.torus import Torus
from tdn.support.arguments import whole
from tdn.support.legible import legible


class FoundCode(FiniteCode):
    """A `FiniteCode` from `search` or `best_codes`, with a logical of weight `d`.

    That is its distance if it is `proved`, and else an upper bound. If the search was `complete`,
    no code of its kind and its n beats it.
    """

    d: int
    proved: bool
    complete: bool

    def __init__(self, code: Code, torus: Torus, d: int, proved: bool, complete: bool) -> None:
        super().__init__(code, torus, None, d if proved else None)
        vars(self).update(d=whole(d, "d", 1), proved=bool(proved), complete=bool(complete))

    @property
    def merit(self) -> float:
        """kd²/n. It is 1 for the toric code on a square torus."""
        return self.k * self.d**2 / self.n

    def _parameters(self) -> str:
        bound = "" if self.proved else legible("≤")
        return f"{self.name or ''} [[{self.n},{self.k},{bound}{self.d}]]".lstrip()


class Front(list[FoundCode]):
    """A list of `FoundCode`s, by n and then by k. `searched` says if each n is complete.

    An n that is complete and has no code here has none with k > 0 within the bounds.
    """

    def __init__(
        self, codes: Iterable[FoundCode] = (), searched: dict[int, bool] | None = None
    ) -> None:
        super().__init__(codes)
        self.searched = dict(searched or {})

    @property
    def complete(self) -> bool:
        """Whether the search was complete for every n, and not a sample."""
        return all(self.searched.values())
