"""Prints the public face of the installed tdn as JSON: run it once on each release.

python tests/released/snapshot.py > tests/released/VERSION/face.json
"""

import contextlib
import inspect
import io
import json
import re
from collections.abc import Mapping, Sequence

import stim

import decoders
import tdn
import tdn.plots
from decoders.cli.main import main as decode_main
from tdn.cli.main import main as tdn_main


def specimens():
    """One object of each kind that a public name returns."""
    finite = tdn.named("toric")
    anyons, auto = finite.code.anyons(), decoders.build(finite)
    return {
        "Laurent": tdn.poly("1+x"),
        "LaurentMatrix": finite.code.matrix,
        "Pauli": finite.code.checks[0],
        "Torus": finite.torus,
        "Code": finite.code,
        "FiniteCode": finite,
        "Patch": finite.code.patch(3, 3),
        "Distance": finite.distance(),
        "AnyonTheory": anyons,
        "DecoupledBasis": anyons.decoupled,
        "LatticeSMatrix": tdn.lattice_smatrix(finite.code),
        "CylinderLogical": tdn.cylinder_logicals(finite)[0],
        "ProductSymmetry": tdn.product_symmetry(finite.code, (4, 4)),
        "SymmetryGraph": tdn.symmetry_graph(finite, finite.symmetries("Z")[0]),
        "GraphMaker": tdn.GraphMaker(finite.hz, finite.logicals("Z")),
        "Translations": tdn.Translations(finite.torus, finite.hz, finite.logicals("Z")),
        "auto": auto,
        "symatch": decoders.build(finite, "symatch"),
        "Detail": auto.decode_with_detail([[0] * 36]),
        "ErrorModel": decoders.ErrorModel([[1]], 0.1, [[1]]),
        "Result": decoders.Result("auto", {}),
        "MatrixCode": tdn.from_matrices(finite.hx, finite.hz),
        "Lift": tdn.lift(finite),
        "Decoupling": (decoupling := tdn.named("colour").decouple()),
        "Gate": decoupling.gates[0][0],
        "Equivalence": tdn.equivalent(finite, finite),
        "LogicalList": finite.list_logicals(6),
        "LogicalBasis": finite.lightest_logicals(),
        "LogicalGates": (gates := finite.gates()),
        "LogicalGate": gates[0],
        "Front": (front := tdn.best_codes(12)),
        "FoundCode": front[0],
        "Stream": auto.stream(),
        "CircuitDistance": (
            found := tdn.circuit_distance(stim.DetectorErrorModel("error(0.1) L0"))
        ),
        "LogicalSets": found.logical_sets(),
        "Schedule": tdn.named_schedule(finite.on(2, 2), "best"),
        "Estimate": decoders.estimate(finite, p=0.01, shots=64, workers=1)[0],
        "Threshold": decoders.threshold(
            [finite.on(2, 2), finite.on(3, 3)], "symatch", shots=64, workers=1
        ),
        "Boundaries": (every := tdn.boundaries(finite)),
        "Boundary": every[0],
        "Edge": every[0].edge((1, 0)),
        "DomainWalls": (walls := tdn.domain_walls(finite)),
        "DomainWall": walls[0],
        "Shape": (shape := tdn.Shape.diamond(3, 3)),
        "ShapedPatch": (rotated := tdn.shaped_patch(finite, shape)),
        "SlidingGate": tdn.slide(rotated),
        "Measurement": (measurement := tdn.measure_logical(finite.on(2, 2), "X0")),
        "Reach": measurement.reachable(),
        "SubsystemBlock": (with_gauges := tdn.named("subsystem-toric")),
        "SubsystemCode": with_gauges.code,
        "FloquetBlock": (honeycomb := tdn.named("honeycomb").on(2, 2)),
        "FloquetCode": honeycomb.code,
        "FamilyCode": tdn.best_of_family("stairway")[0],
        "NoiseModel": tdn.NoiseModel.uniform(0.001),
        "Encoding": (encoding := tdn.encoding("MPP X0", finite.on(2, 2))),
        "EncodedMeasurement": encoding.measurements[0],
        "Certificate": tdn.certify(finite.code),
        "Morphing": tdn.stored_morphing(6, 4),
        "Explorer": tdn.explore(rotated),
    }


def parameters(value):
    """Each as "kind name" or "kind name=default"; None for what is no function or class."""
    if not callable(value) or not (inspect.isroutine(value) or inspect.isclass(value)):
        return None
    try:
        listed = inspect.signature(value).parameters.values()
    except ValueError:
        return None
    return [
        f"{p.kind.name} {p.name}" + ("" if p.default is p.empty else f"={p.default!r}")
        for p in listed
    ]


def own_names(value):
    """Not those that Python gives every list, tuple or sequence."""
    kinds = [kind for kind in (list, tuple, Sequence, Mapping) if isinstance(value, kind)]
    return [name for name in dir(value) if not any(hasattr(kind, name) for kind in kinds)]


def member(owner, name):
    """None for a property, which a code from matrices may refuse."""
    is_property = isinstance(getattr(type(owner), name, None), property)
    return None if is_property else getattr(owner, name)


def names():
    packages = {"tdn": tdn, "tdn.plots": tdn.plots, "decoders": decoders}
    packages["tdn.strategies"] = tdn.strategies
    owners = [(title, package, package.__all__) for title, package in packages.items()]
    owners += [(title, value, own_names(value)) for title, value in specimens().items()]
    owners += [("CodeBlock", tdn.CodeBlock, dir(tdn.CodeBlock))]
    return {
        f"{title}.{name}": parameters(member(owner, name))
        for title, owner, listed in owners
        for name in listed
        if not name.startswith("_")
    }


def help_text(main, *words):
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main([*words, "--help"])
    return text.getvalue()


def flags():
    found = {}
    for program, main in ("tdn", tdn_main), ("tdn-decode", decode_main):
        for command in re.findall(r"^ {2,4}([a-z]+)  ", help_text(main), re.MULTILINE):
            listed = re.findall(r"(?<![\w-])--?[A-Za-z][\w-]*", help_text(main, command))
            found[f"{program} {command}"] = sorted(set(listed))
    return found


if __name__ == "__main__":
    entries = {**names(), **flags()}
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    print("{\n" + ",\n".join(lines) + "\n}")
