"""What a page shows of each kind of code: a block, where it lies, and what else is measured."""

from typing import Any, NamedTuple

import numpy as np

from tdn import limits
from tdn.codes.block import CodeBlock
from tdn.codes.catalog import SOURCES, named
from tdn.codes.finite import off_lattice, sites_of
from tdn.codes.finite_checks import FiniteChecks
from tdn.codes.given import block_of_any_kind
from tdn.codes.plane_checks import PlaneChecks
from tdn.codes.subsystem_block import SubsystemBlock
from tdn.codes.torus import Torus
from tdn.dynamics.floquet_block import FloquetBlock
from tdn.errors import InputError, LimitError, NotTopologicalError
from tdn.explorer import layers
from tdn.lifting.lift import lift
from tdn.logical.basis import named_basis
from tdn.paulis import as_texts, on_qubits
from tdn.ring.gf2 import Ints
from tdn.support.notices import notify
from tdn.surgery.measurement import Measurement
from tdn.tuning import LOGICALS

_LIFTED = (
    "This is a lift of the matrices that were given, and it numbers the qubits in its own way."
)


class Scene(NamedTuple):
    """The errors are on the `block`. Sites are rows (place in the cell, i, j).

    measured, stabilizers: the checks of a cell that place its qubits, and those that are drawn.
        A qubit or a check that is of no cell has a negative place.
    source: Python that makes the block.
    layers: what is measured or done in turn, beside the block's checks.
    order: for each qubit, its number in the code that was given.
    """

    block: FiniteChecks
    title: str
    about: str
    measured: PlaneChecks
    stabilizers: PlaneChecks | None
    torus: Torus | None
    qubit_sites: Ints
    check_sites: Ints
    source: str
    layers: dict[str, Any] | None = None
    order: Ints | None = None


def require_drawable(count: int, unit: str = "") -> None:
    """Refuse a code with too many qubits, checks or sites."""
    if count > limits.MAX_DRAWN:
        raise LimitError(
            f"a page draws at most {limits.MAX_DRAWN:,} qubits and as many checks, and this code "
            f"has {count:,}{unit}; take a smaller torus or patch"
        )


def scene_of(subject: Any) -> Scene:
    """Return the scene of a finite code of any kind, or of a measurement."""
    block = subject.code if isinstance(subject, Measurement) else block_of_any_kind(subject)
    require_drawable(block.n)
    if isinstance(block, FloquetBlock):
        return _of_floquet(block)
    require_drawable(block.stabilizers.shape[0])
    if not block.gauges.nnz:
        raise InputError(f"{block.label} has no checks to show")
    if isinstance(subject, Measurement):
        return _of_measurement(subject)
    if isinstance(block, SubsystemBlock):
        return _of_subsystem(block)
    return _of_block(block) if block.geometry.code else _of_lift(block)


def _of_block(block: Any) -> Scene:
    code, torus = block.code.with_name(None), block.geometry.torus
    sites = block.qubit_sites, block.check_sites
    source = f"tdn.{code!r}.on(tdn.{torus!r})" if torus else _by_its_checks(block)
    return Scene(block, _title(block), str(code), code, code, torus, *sites, source)


def _title(block: CodeBlock) -> str:
    """Return the label, after the word by which a published code is known."""
    for entry in (entry for entries in SOURCES.values() for entry in entries):
        words = [name for name in entry.names if name.islower()]
        if words and block.name == entry.names[0] and block == named(block.name):
            return f"The {words[0]} code, {block.label}"
    return block.label


def _by_its_checks(block: FiniteChecks) -> str:
    # The identity on the last qubit tells how many there are.
    last = block.n - 1
    first, *others = as_texts(block.stabilizers)
    is_named = any(word[1:] == str(last) for word in first.split())
    return f"tdn.from_matrices(stabilizers={[first if is_named else f'{first} I{last}', *others]})"


def _of_lift(block: CodeBlock) -> Scene:
    try:
        found = lift(block)
    except NotTopologicalError as error:
        raise NotTopologicalError(f"a page needs a lattice to draw on, and {error}") from None
    notify(f"the page shows a lift of the matrices, with its own order of qubits: {found.finite}")
    # The logicals keep the names that they have in the matrices.
    basis = named_basis(block, LOGICALS.naming_seconds)
    scene = _of_block(found.finite.with_logicals(on_qubits(basis, found.qubits)))
    return scene._replace(about=f"{scene.about}. {_LIFTED}", order=found.qubits)


def _of_subsystem(block: SubsystemBlock) -> Scene:
    if not (torus := block.geometry.torus):
        raise InputError(f"a page needs a lattice to draw on, and {block.label} has none")
    code = block.code.with_name(None)
    return Scene(
        block,
        title=f"The subsystem code {block.label}",
        about="The checks that are drawn are its stabilizers, which are products of gauge checks.",
        measured=code,
        stabilizers=PlaneChecks(code.stabilizers) if len(code.stabilizers) else None,
        torus=torus,
        qubit_sites=block.qubit_sites,
        check_sites=block.check_sites,
        source=f"tdn.{code!r}.on(tdn.{torus!r})",
        layers=layers.of_gauges(block),
    )


def _of_floquet(floquet: FloquetBlock) -> Scene:
    block, plane = floquet.instantaneous(), floquet.code.instantaneous()
    require_drawable(count := block.stabilizers.shape[0])
    local = sites_of(plane.checks_per_cell, floquet.torus)
    return Scene(
        block.with_logicals(floquet.logicals()) if floquet.k else block,
        title=f"The Floquet code {floquet.label}",
        about="The checks that are drawn are its stabilizers after round 0.",
        measured=floquet.code,
        stabilizers=plane,
        torus=floquet.torus,
        qubit_sites=floquet.qubit_sites,
        check_sites=np.vstack([local, off_lattice(count - len(local))]),
        source=_by_its_checks(block),
        layers=layers.of_rounds(floquet),
    )


def _of_measurement(measurement: Measurement) -> Scene:
    merged, (block, *others) = measurement.code, measurement.code.blocks
    if others or not block.geometry.code:
        raise InputError("a page can draw a measurement only on one block, which has a lattice")
    return _of_block(block)._replace(
        block=merged,
        title=f"The merged code that measures {measurement.label}",
        qubit_sites=merged.qubit_sites,
        check_sites=merged.check_sites,
        source=_by_its_checks(merged),
        layers=layers.of_merge(measurement),
    )
