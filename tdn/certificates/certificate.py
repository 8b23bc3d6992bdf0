"""`certify` and `Certificate`."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import stim

from tdn import verify
from tdn.anyons.theory import AnyonTheory
from tdn.certificates.anyons import anyon_data
from tdn.certificates.circuits import circuit_data
from tdn.certificates.codes import block_data, measurement_data
from tdn.codes.code import Code
from tdn.codes.finite_checks import Finite
from tdn.codes.given import as_any_kind
from tdn.codes.plane_checks import css_basis
from tdn.codes.subsystem_block import SubsystemBlock
from tdn.codes.subsystem_code import SubsystemCode
from tdn.distance.circuits.distance import CircuitDistance, circuit_distance
from tdn.distance.value import Distance
from tdn.dynamics.floquet_block import FloquetBlock, memory_distances
from tdn.errors import InputError, LimitError
from tdn.files.writing import write_whole
from tdn.support.arguments import instance
from tdn.support.clock import Clock, budgeted
from tdn.support.workers import core_count
from tdn.surgery.measurement import Measurement


@dataclass(frozen=True, repr=False)
class Certificate:
    """A claim with the data that prove it, as the JSON `text` that `tdn/verify.py` checks.

    `tdn.certify` makes one. Printing it gives the claim in words, which only `verify` confirms.
    """

    text: str

    def __post_init__(self) -> None:
        _ = self._words

    @cached_property
    def _words(self) -> str:
        return self._checked(is_quick=True)

    def _checked(self, is_quick: bool) -> str:
        try:
            return verify.verify(instance(self.text, str, "the text"), str, is_quick=is_quick)
        except verify.Refusal as refusal:
            raise InputError(f"the checker refuses the certificate: {refusal}") from None

    @property
    def claim(self) -> dict[str, Any]:
        """What it proves, by keys such as `d`, `lower` and `upper`, or `toric_copies`."""
        return dict(json.loads(self.text)["claim"])

    def verify(self) -> str:
        """Run the checker, and return the claim in words. An `InputError` says why it refuses.

        For a distance, this is the whole search in plain Python, which can take long.
        """
        return self._checked(is_quick=False)

    def save(self, path: str | PathLike[str]) -> Path:
        """Write it as a file, which `tdn verify` checks."""
        return write_whole(path, self.text.encode())

    def __repr__(self) -> str:
        return f"certificate that {self._words}"


def certificate_of(make: Callable[..., dict[str, Any]], *arguments: Any) -> Certificate:
    """Return the certificate whose data this function makes, with a line for each key."""
    try:
        data = {"format": verify.FORMAT, **make(*arguments)}
    except verify.Refusal as refusal:
        raise LimitError(f"the checker could not take this certificate: {refusal}") from None
    lines = (f' "{key}": {json.dumps(value)}' for key, value in data.items())
    return Certificate("{\n" + ",\n".join(lines) + "\n}\n")


def certify(
    subject: Any,
    *,
    basis: str | None = None,
    bare: bool = False,
    seconds: float = 60.0,
    threads: int | None = None,
) -> Certificate:
    """Return a `Certificate`, which a short program can check without tdn.

    What it claims depends on the subject:

    - For a code on the plane or its `AnyonTheory`, it is K, P_x and P_y. A Floquet code stands for
      its stabilizers after round 0. For a subsystem code, `anyon_dimension` takes K's place.
    - For a block or the name of one, it is the distance. `basis` and `bare` are as for `distance`.
    - For a `Measurement`, it is the dressed distance.
    - For a stim circuit, an error model or a `CircuitDistance`, it is the circuit's distance.

    A distance is sought for up to `seconds`, on all cores unless `threads` is given. If it is not
    proved by then, or the checker can confirm only less, the claim has `lower` and `upper` bounds.

    >>> import tdn
    >>> tdn.certify(tdn.named("gross").code).claim["toric_copies"]
    8
    >>> tdn.certify("IBM72").verify()
    'this [[72,12]] code has the distance d = 6'
    """
    threads = core_count(threads, "threads")
    is_circuit = isinstance(subject, stim.Circuit | stim.DetectorErrorModel | CircuitDistance)
    if isinstance(subject, AnyonTheory):
        subject = subject.code
    elif isinstance(subject, Distance) and not is_circuit:
        raise InputError("a distance does not know its code; give certify the block itself")
    elif not (is_circuit or isinstance(subject, Measurement)):
        subject = as_any_kind(subject)
    is_fixed = isinstance(subject, Finite) and not isinstance(subject, FloquetBlock)
    if basis is not None and not is_fixed:
        raise InputError("basis is for the distance of a stabilizer or a subsystem block")
    if bare and not isinstance(subject, SubsystemBlock):
        raise InputError("bare is for a subsystem block, whose logicals may be bare or dressed")
    with budgeted(seconds, "make a certificate of so large a subject") as seconds:
        clock = Clock(seconds)
        if is_fixed:
            basis = None if basis is None else css_basis(basis, subject.is_css)
            options = {"bare": True} if bare else {}
            found = subject.distance(basis, seconds=seconds, threads=threads, **options)
        elif isinstance(subject, FloquetBlock):
            found = memory_distances(subject, None, seconds / 2, 0, threads, None, False)
        elif isinstance(subject, CircuitDistance):
            found = [subject]
        elif is_circuit:
            found = [circuit_distance(subject, seconds / 2, threads=threads)]
    if is_fixed:
        return certificate_of(block_data, subject, found, basis, bool(bare))
    if isinstance(subject, Measurement):
        return certificate_of(measurement_data, subject)
    if is_circuit or isinstance(subject, FloquetBlock):
        return certificate_of(circuit_data, found, clock, threads)
    is_floquet = not isinstance(subject, Code | SubsystemCode)
    return certificate_of(anyon_data, subject.instantaneous() if is_floquet else subject)
