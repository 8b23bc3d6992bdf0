"""A subsystem code on finitely many qubits."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from tdn import paulis
from tdn.codes.block import check_qubit_count, check_shape
from tdn.codes.centre import Centre, bare_logicals
from tdn.codes.finite import off_lattice, placed, sites_of
from tdn.codes.finite_checks import Digested, FiniteChecks, basis_part
from tdn.codes.geometry import Geometry
from tdn.codes.matrix_code import named_readings, readings_of
from tdn.codes.subsystem_code import SubsystemCode
from tdn.codes.torus import Torus
from tdn.errors import InputError
from tdn.notation.readings import GAUGES, Reading, choose_reading
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.support.arguments import code_name

if TYPE_CHECKING:
    from os import PathLike

    from tdn.anyons.theory import AnyonTheory
    from tdn.distance.value import Distance


class SubsystemBlock(Digested, FiniteChecks):
    """A subsystem code on `n` qubits, as `SubsystemCode.on` or `from_gauges` makes it.

    Its `gauges` are measured. Its `stabilizers` are their products that commute with all of them,
    and these detect errors. On a torus the local ones come first, numbered as a `FiniteCode`'s
    checks are. The other members mean what they do for a `CodeBlock`.
    """

    why_no_stabilizer_code = SubsystemCode.why_no_stabilizer_code
    _gauges: Sparse
    _code: SubsystemCode | None = None

    def __init__(self, given: Any, torus: Any = None, name: str | None = None) -> None:
        if isinstance(given, SubsystemCode):
            torus = Torus.of(torus)
            per_site = max(given.qubits_per_cell, given.checks_per_cell)
            check_qubit_count(per_site * torus.sites, f"the torus {torus}")
            vars(self).update(_code=given, geometry=Geometry(torus=torus))
            gauges = placed(given.matrix, torus)
        elif torus is None:
            gauges = _checked(gf2.as_checks(given, "the gauge checks"))
        else:
            raise InputError("a matrix fixes the size of a code, so it takes no torus")
        vars(self).update(n=gauges.shape[1] // 2, name=code_name(name), _gauges=gauges)

    @property
    def code(self) -> SubsystemCode:
        """The code on the plane. A block from matrices has none."""
        if self._code is None:
            raise self._no_lattice()
        return self._code

    @property
    def torus(self) -> Torus:
        """The torus. A block from matrices has none."""
        if self.geometry.torus is None:
            raise self._no_lattice()
        return self.geometry.torus

    def anyons(self) -> AnyonTheory:
        """Return the anyon theory of the code on the plane."""
        return self.code.with_name(self.name).anyons()

    def on(self, torus: Any, *more: Any, name: str | None = None) -> SubsystemBlock:
        """Return the code on the plane on another torus."""
        return self.code.on(torus, *more, name=name)

    @property
    def gauges(self) -> Sparse:
        """The gauge checks as a sparse 0/1 matrix [X | Z]."""
        return self._gauges.copy()

    @cached_property
    def is_css(self) -> bool:
        """Whether each gauge check is made of X alone or of Z alone."""
        return self._code.is_css if self._code else paulis.are_css(self._gauges)

    @cached_property
    def _centre(self) -> Centre:
        return Centre(self._gauges)

    @property
    def gauge_qubits(self) -> int:
        """The number of qubits that the gauge checks act on freely, and that hold nothing."""
        return self._centre.gauge_qubits

    @property
    def k(self) -> int:
        """The number of logical qubits: n, less the gauge qubits and independent stabilizers."""
        return self.n - self.gauge_qubits - self._centre.rank

    @cached_property
    def _local(self) -> Sparse:
        return placed(self._code.stabilizers, self.torus) if self._code else self._gauges[:0]

    @property
    def nonlocal_stabilizers(self) -> int:
        """How many independent stabilizers a torus has beyond those of the code on the plane."""
        return self._centre.rank - gf2.rank(placed(self.code.stabilizers, self.torus))

    @cached_property
    def _stabilizers(self) -> Sparse:
        others = gf2.from_ints(self._centre.beyond(self._local, self.geometry.orbit), 2 * self.n)
        others = others[np.argsort(others[:, self.n :].any(axis=1), kind="stable")]
        return gf2.mod2(sparse.vstack([self._local, gf2.mod2(others)]))

    @cached_property
    def _has_x(self) -> Ints:
        """A local stabilizer that the torus cancels keeps its type."""
        has_x = np.asarray(self._stabilizers[:, : self.n].getnnz(axis=1) > 0)
        if self._code:
            rows = self._code.stabilizers
            types = [any(row[: rows.width // 2]) for row in rows]
            has_x[: self._local.shape[0]] = np.repeat(types, self.torus.sites)
        return has_x

    @property
    def qubit_sites(self) -> Ints:
        return sites_of(self.code.qubits_per_cell, self.torus)

    @property
    def check_sites(self) -> Ints:
        """One row (c, i, j) per stabilizer. A nonlocal one is (−1, its number among them, 0)."""
        others = off_lattice(self._stabilizers.shape[0] - self._local.shape[0])
        local = sites_of(len(self.code.stabilizers), self.torus)
        return np.vstack([local, others])

    def seams(self, basis: str | None = None) -> tuple[Sparse, ...]:
        if not self._code or self._stabilizers.shape != self._local.shape or not self._local.nnz:
            return super().seams(basis)
        crossing = (placed(self._code.stabilizers, self.torus, seam) for seam in (0, 1))
        return tuple(self._as_detectors(each, basis) for each in crossing)

    @cached_property
    def _logicals(self) -> Bits:
        return bare_logicals(self._gauges, self.is_css)

    def logicals(self, basis: str | None = None) -> Bits:
        """Return the bare logicals, which commute with every gauge check.

        They are k rows of n bits for "X" or "Z", and for None the 2k rows [X | Z] of X̄₀ … Z̄₀ …
        """
        basis = self._basis(basis)
        return basis_part(self._logicals, basis)

    def distance(
        self,
        basis: str | None = None,
        *,
        bare: bool = False,
        seconds: float = 60.0,
        seed: int = 0,
        threads: int | None = None,
        out: str | PathLike[str] | None = None,
        progress: bool = False,
    ) -> Distance:
        """Return the `Distance` of the dressed logicals, which are bare ones times gauge checks.

        That is the one that protects the code. With `bare`, only bare logicals count. The other
        arguments are those of `CodeBlock.distance`.

        >>> import tdn
        >>> block = tdn.named("subsystem-toric")
        >>> block.distance(), block.distance(bare=True)
        (d = 3, d = 6)
        """
        from tdn.distance.finding import find_distance

        judged = _BareView(self) if bare else self
        return find_distance(judged, basis, seconds, seed, threads, out, progress)

    def definition(self) -> dict[str, Any]:
        """Return the gauge checks as a dict of text: x, z and `torus`, or `qubits` and `gauges`."""
        if not self._code:
            return {"qubits": self.n, "gauges": paulis.as_texts(self._gauges)}
        return {**self._code.definition(), "torus": [self.torus.M, self.torus.N, self.torus.twist]}

    @property
    def label(self) -> str:
        where = f"on the torus {self.torus}" if self._code else "from matrices"
        return f"{self._parameters()} {where}"

    def __repr__(self) -> str:
        plural = "s" * (self.gauge_qubits != 1)
        return f"subsystem code {self.label}, with {self.gauge_qubits} gauge qubit{plural}"


class _BareView(FiniteChecks):
    """For bare logicals, the gauge checks detect and only the stabilizers are harmless."""

    _block: SubsystemBlock

    def __init__(self, block: SubsystemBlock) -> None:
        fields = {"n": block.n, "geometry": block.geometry, "is_css": block.is_css}
        vars(self).update(fields, _block=block, _stabilizers=block.gauges)

    @property
    def k(self) -> int:
        return self._block.k

    @property
    def gauges(self) -> Sparse:
        return self._block.stabilizers

    def logicals(self, basis: str | None = None) -> Bits:
        return self._block.logicals(basis)


def from_gauges(gauges: Any, gauges_z: Any = None, *, name: str | None = None) -> SubsystemBlock:
    """Return the `SubsystemBlock` of any gauge checks, in the forms that `from_matrices` takes.

    `gauges` is a matrix [X | Z], Pauli strings, or a qldpc code. With `gauges_z`, the two are the X
    and the Z checks of a CSS code.

    >>> from tdn import from_gauges
    >>> from_gauges(["XXII", "IIXX", "ZIZI", "IZIZ"])
    subsystem code [[4,1]] from matrices, with 1 gauge qubit
    """
    if gauges_z is not None:
        return block_of(named_readings({"hx": gauges, "hz": gauges_z}), "the input", name)
    if getattr(getattr(gauges, "field", None), "order", 2) != 2:
        raise InputError(f"this code is over GF({gauges.field.order}), but tdn's are on qubits")
    rows = gauges.matrix if hasattr(gauges, "is_subsystem_code") else gauges
    return block_of(readings_of(rows, "stabilizers"), "the input", name)


def block_of(readings: list[Reading], source: str, name: str | None = None) -> SubsystemBlock:
    """Return the block of the likeliest reading. A warning names the `source` if it is in doubt."""
    block: SubsystemBlock = choose_reading(readings, _of_matrices, source)
    return block.with_name(name)


def _of_matrices(hx: Any = None, hz: Any = None, stabilizers: Any = None, **others: Any) -> Any:
    stabilizers = others.get(GAUGES, stabilizers)
    for matrix in hx, hz, stabilizers:
        check_shape(getattr(matrix, "shape", ()))
    if stabilizers is not None:
        return SubsystemBlock(stabilizers)
    if hx is None or hz is None:
        raise InputError("a CSS code needs both its X and its Z gauge checks")
    xs, zs = gf2.as_checks(hx, "the X checks"), gf2.as_checks(hz, "the Z checks")
    if xs.shape[1] != zs.shape[1]:
        raise InputError(
            f"the X checks have {xs.shape[1]} columns and the Z checks {zs.shape[1]}; both need "
            "one per qubit"
        )
    return SubsystemBlock(sparse.block_diag([xs, zs]))


def _checked(gauges: Sparse) -> Sparse:
    if gauges.shape[1] % 2 or not gauges.shape[1]:
        raise InputError(
            f"the gauge checks have {gauges.shape[1]} columns, but [X | Z] has two per qubit"
        )
    check_qubit_count(max(gauges.shape[0], gauges.shape[1] // 2), "this code")
    return gauges
