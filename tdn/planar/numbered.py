"""A list that may be far too long to hold."""

import sys
from collections.abc import Iterator
from typing import Any, Generic, TypeVar

from tdn.errors import InputError, LimitError
from tdn.support.arguments import whole

Item = TypeVar("Item")
_MAX_SLICE = 1_000_000


class PastTheEndError(InputError, IndexError):
    """An index is beyond the list."""


class Numbered(Generic[Item]):
    """It has `total` items, and makes each from its number."""

    def __init__(self, total: int, plural: str) -> None:
        self.total, self._plural = total, plural

    def _item(self, number: int) -> Item:
        raise NotImplementedError

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            numbers = range(self.total)[index]
            if numbers[_MAX_SLICE:]:
                raise LimitError(f"a slice is over the limit of {_MAX_SLICE:,} {self._plural}")
            return list(map(self._item, numbers))
        if not -self.total <= (number := whole(index, "the index")) < self.total:
            raise PastTheEndError(f"there are {self}, numbered from 0, so none is {number}")
        return self._item(number % self.total)

    def __iter__(self) -> Iterator[Item]:
        return map(self._item, range(self.total))

    def __len__(self) -> int:
        if self.total > sys.maxsize:
            raise LimitError(f"there are too many {self._plural} for len(); use .total")
        return self.total

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        # Python refuses to print an integer of thousands of digits.
        is_short = self.total.bit_length() < 200
        count = f"{self.total:,}" if is_short else f"over 2^{self.total.bit_length() - 1}"
        return f"{count} {self._plural}"
