"""What a search is asked for."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from tdn.errors import InputError, LimitError
from tdn.support.arguments import pair, shorten, whole

MAX_N, MAX_WEIGHT, MAX_SPAN = 4_000, 64, 30


@dataclass(frozen=True)
class Request:
    """`splits` has the numbers of terms in A and in B."""

    n: int
    splits: tuple[tuple[int, int], ...]
    min_k: int
    max_k: int | None
    min_d: int
    max_d: int | None
    max_span: int | None
    self_dual: bool
    seed: int

    def __post_init__(self) -> None:
        for name in ("min_k", "min_d", "max_k", "max_d", "max_span", "seed"):
            value = getattr(self, name)
            if value is not None or not name.startswith("max"):
                object.__setattr__(self, name, whole(value, name, 0 if name == "seed" else 1))
        for letter, least, most in (("k", self.min_k, self.max_k), ("d", self.min_d, self.max_d)):
            if most is not None and most < least:
                raise InputError(f"min_{letter} = {least} is above max_{letter} = {most}")
        if (self.max_span or 0) > MAX_SPAN:
            raise LimitError(f"max_span is over the limit of {MAX_SPAN}; leave it out for any span")
        if self.self_dual and not any(a == b for a, b in self.splits):
            raise InputError("a self-dual code has B = Aᵀ, so as many terms in B as in A")

    @property
    def name(self) -> str:
        return f"search {json.dumps(asdict(self), separators=(',', ':'))}"


def lengths_of(n: Any) -> list[int]:
    is_many = isinstance(n, Iterable) and not isinstance(n, str) and getattr(n, "ndim", 1) != 0
    lengths = []
    for value in n if is_many else [n]:
        lengths.append(length := whole(value, "n", 2))
        if length % 2:
            raise InputError(
                f"a two-block code has two qubits on each site, so n = {length} cannot be odd"
            )
        if length > MAX_N:
            raise LimitError(f"n = {shorten(length)} is over the limit of {MAX_N:,}")
    if not lengths:
        raise InputError("give at least one n")
    return list(dict.fromkeys(lengths))


def splits_of(weight: Any, terms: Any) -> tuple[tuple[int, int], ...]:
    weight = whole(weight, "the weight")
    if weight < 4:
        raise InputError(
            f"the check weight must be at least 4, not {weight}: a block of one term leaves k = 0"
        )
    if weight > MAX_WEIGHT:
        raise LimitError(f"the check weight is over the limit of {MAX_WEIGHT}")
    if terms is None:
        return ((weight // 2, weight - weight // 2),)
    if isinstance(terms, str) and terms == "all":
        return tuple((a, weight - a) for a in range(weight // 2, 1, -1))
    a, b = sorted(pair(terms, 'terms, unless it is "all",'))
    if a < 2 or a + b != weight:
        raise InputError(f"the terms must be 2 or more each, and add up to the weight {weight}")
    return ((a, b),)
