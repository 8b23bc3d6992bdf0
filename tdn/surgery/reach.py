"""The orbit of a class of logicals under a code's gates."""

from collections.abc import Iterator, Mapping

import numpy as np

from tdn.errors import InputError, LimitError
from tdn.logical.gate import LogicalGate, action_on
from tdn.paulis import as_text, classes_of, from_stim
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints
from tdn.support.clock import heed_limit
from tdn.surgery.naming import logical_pauli

_MOST_CLASSES = 20_000_000


def _keys(words: Ints) -> Ints:
    """One sortable value for each row of words."""
    kind = np.uint64 if words.shape[1] == 1 else f"V{8 * words.shape[1]}"
    return np.ascontiguousarray(words).view(kind).ravel()


def _images(words: Ints, matrix: Bits) -> Ints:
    """Packed rows times a matrix, a byte of each row at a time."""
    images, every_byte = np.zeros_like(words), gf2.from_ints(range(256), 8)
    for place, start in enumerate(range(0, len(matrix), 8)):
        rows = matrix[start : start + 8]
        table = gf2.to_words(gf2.matmul(every_byte[:, : len(rows)], rows))
        images ^= table[words.view(np.uint8)[:, place]]
    return images


def _is_among(keys: Ints, ordered: Ints) -> Ints:
    return np.asarray(ordered[np.searchsorted(ordered, keys) % len(ordered)] == keys)


class Reach(Mapping[str, list[LogicalGate]]):
    """The classes that a `Measurement` reaches with gates, up to their signs, as a mapping.

    A key is text such as "X0*Z3". Its value is a shortest list of `LogicalGate`s that takes that
    class to the measured one, in the order to apply them. Keys come by the length of that list.
    """

    def __init__(self, operator: Bits, gates: list[LogicalGate], pairs: Bits) -> None:
        self._gates, self._size = gates, len(pairs := gf2.as_matrix(pairs, "the basis"))
        self._actions = [action_on(gate, pairs) for gate in gates]
        undoings = list(map(gf2.inverse, self._actions))
        layer = gf2.to_words(classes_of(operator[None], pairs))
        # Layer n has the classes that need n gates, sorted.
        self._layers, seen = list[Ints](), _keys(layer)
        while len(layer):
            self._layers.append(layer)
            if len(seen) > _MOST_CLASSES:
                raise LimitError(
                    f"the gates reach over {_MOST_CLASSES:,} classes, which is too many to list; "
                    "phase_gates=False leaves out the S gates"
                )
            found = [seen[:0]]
            for undoing in undoings:
                heed_limit()
                keys = np.sort(_keys(_images(layer, undoing)))
                found.append(keys[~_is_among(keys, seen)])
            keys = np.sort(np.concatenate(found))
            keys = keys[np.append(True, keys[1:] != keys[:-1])[: len(keys)]]
            seen = np.sort(np.concatenate([seen, keys]), kind="stable")
            layer = keys.view(np.uint64).reshape(-1, layer.shape[1])

    def __len__(self) -> int:
        return sum(map(len, self._layers))

    def __iter__(self) -> Iterator[str]:
        for layer in self._layers:
            yield from (as_text(gf2.from_words(words, self._size), "*") for words in layer)

    def _gates_needed(self, bits: Bits) -> int | None:
        key = _keys(gf2.to_words(bits[None]))
        return next(
            (n for n, layer in enumerate(self._layers) if _is_among(key, _keys(layer))), None
        )

    def __getitem__(self, text: str) -> list[LogicalGate]:
        if not isinstance(text, str):
            raise InputError("a class is text, such as 'X0*Z3'")
        bits, gates = from_stim(logical_pauli(text, self._size // 2)), []
        if (needed := self._gates_needed(bits)) is None:
            raise KeyError(text)
        for left in reversed(range(needed)):
            images = (gf2.matmul(bits, action) for action in self._actions)
            steps = zip(self._gates, images, strict=True)
            gate, bits = next(step for step in steps if self._gates_needed(step[1]) == left)
            gates.append(gate)
        return gates

    def __repr__(self) -> str:
        if len(self) == 1:
            return "1 class, with no gate"
        return f"{len(self):,} classes, each within {len(self._layers) - 1} gates"
