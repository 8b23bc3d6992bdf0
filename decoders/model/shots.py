"""Checking the shots that a user hands to a decoder."""

from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from decoders.model.normal_form import NormalForm
from decoders.model.parity import Parity
from tdn import InputError
from tdn.interface import Bits, Floats, Ints, described

_MAX_NAMED = 12


class ShotError(InputError):
    """One shot of a batch cannot be decoded."""

    def __init__(self, shot: int, problem: str) -> None:
        super().__init__(shot, problem)
        self.shot, self.problem = shot, problem

    def __str__(self) -> str:
        return f"shot {self.shot} {self.problem}"


class Shots(NamedTuple):
    """Syndromes, their `numbers` in the user's batch, and any own `priors` or `lost` results."""

    bits: Bits
    numbers: Ints
    priors: Floats | None = None
    lost: Bits | None = None

    def only(self, kept: Any) -> Self:
        priors, lost = (None if rows is None else rows[kept] for rows in (self.priors, self.lost))
        return type(self)(self.bits[kept], self.numbers[kept], priors, lost)


def is_one_shot(value: Any) -> bool:
    if hasattr(value, "shape"):
        return len(value.shape) == 1
    return isinstance(value, list | tuple) and bool(value) and not hasattr(value[0], "__len__")


def as_batch(shot: Any) -> Any:
    """Return one shot's row as a batch of one. None stays None."""
    if hasattr(shot, "toarray"):
        shot = shot.toarray().ravel() if 1 in shot.shape else shot.toarray()
    return None if shot is None else [shot]


class ShotChecker:
    """It checks syndromes of so many bits, or with `is_of_losses` rows of lost results."""

    def __init__(self, count: int, is_of_losses: bool = False) -> None:
        self._count, self._is_of_losses = count, is_of_losses
        self._where = " in lost" if is_of_losses else ""

    def shaped(self, shots: Any, packed: bool) -> Ints:
        """Return an array with a row of the right length for each shot."""
        width = (self._count + 7) // 8 if packed else self._count
        expected = f"this decoder's syndromes have {self._count} bits"
        if self._is_of_losses:
            expected = f"a row of lost has a bit for each of the {self._count} measurements"
        expected += f" in {width} bytes" if packed else ""
        try:
            array = np.asarray(shots.toarray() if hasattr(shots, "toarray") else shots)
        except ValueError:
            wrong = (i for i, row in enumerate(shots) if not is_one_shot(row) or len(row) != width)
            raise ShotError(next(wrong, 0), f"has the wrong length; {expected}") from None
        if array.shape == (0,):
            return np.zeros((0, width), np.uint8)
        if array.ndim != 2:
            found = f"the shape {array.shape}" if array.ndim else described(shots)
            raise InputError(
                f"expected one row per shot (decode takes a single shot), not {found}; {expected}"
            )
        if array.shape[1] != width:
            raise ShotError(
                0,
                f"has length {array.shape[1]}{self._where}, but {expected}; is it another code's?",
            )
        if packed and array.dtype != np.uint8:
            raise InputError(f"bit-packed shots must be an array of uint8, not {array.dtype}")
        return array

    def bits(self, chunk: Ints, start: int, packed: bool) -> Bits:
        """Return rows of `shaped` from shot `start` on, as 0s and 1s."""

        def refuse(flags: Ints, problem: str) -> None:
            if flags.any():
                raise ShotError(start + int(flags.any(axis=1).argmax()), problem + self._where)

        count, units = self._count, "measurements" if self._is_of_losses else "detectors"
        if packed:
            refuse(chunk[:, count // 8 :] >> count % 8, f"has bits set beyond its {count} {units}")
            chunk = np.unpackbits(chunk, axis=1, count=count, bitorder="little")
        elif chunk.dtype.kind != "b" and (chunk.dtype != np.uint8 or chunk.max(initial=0) > 1):
            refuse((chunk != 0) & (chunk != 1), "has a value other than 0 and 1")
        chunk = chunk.view(np.uint8) if chunk.dtype.kind == "b" else chunk
        return np.require(chunk, np.uint8, ["C", "W"])


class Constraints:
    """`broken` gives, for syndromes less the assumed faults, which constraints they violate."""

    def __init__(self, form: NormalForm) -> None:
        self._form = form

    def possible(self, shots: Shots) -> Bits:
        """Return the syndromes less those of the assumed faults, if some error can produce each."""
        syndromes = self._form.without_assumed(shots.bits)
        if (broken := self.broken(syndromes)).any():
            place = int(broken.any(axis=1).argmax())
            problem = self._why_impossible(shots.bits[place], broken[place])
            raise ShotError(int(shots.numbers[place]), problem)
        return syndromes

    @cached_property
    def broken(self) -> Parity:
        return Parity(self._form.constraints)

    def _why_impossible(self, shot: Bits, broken: Bits) -> str:
        rows = self._form.constraints[np.flatnonzero(broken)]
        sizes = np.diff(rows.indptr)
        detectors = np.sort(
            rows[sizes == 1].indices if sizes.min() == 1 else rows[sizes.argmin()].indices
        )
        fired = detectors[shot[detectors] == 1]
        if sizes.min() > 1:
            parity = "an even" if len(fired) % 2 else "an odd"
            reason = (
                f"every error flips {parity} number of the detectors {_named(detectors)}, "
                f"but of those {_named(fired) or 'none'} fired"
            )
        elif len(fired):
            reason = f"{_named(fired)} fired, which no possible fault can cause"
        else:
            reason = f"{_named(detectors)} did not fire, which a certain fault rules out"
        return (
            f"has a syndrome that no error can produce: {reason}. Check that it comes from this "
            "code and noise model, in this order of checks"
        )


def _named(detectors: Ints) -> str:
    more = f" … ({len(detectors)} in all)" if len(detectors) > _MAX_NAMED else ""
    return " ".join(f"D{detector}" for detector in detectors[:_MAX_NAMED]) + more
