"""Every public function and method, called rightly and then with each argument of a wrong kind."""

import inspect
import itertools
from dataclasses import is_dataclass

import numpy as np
import pytest
import sinter
import stim
from matplotlib import pyplot
from released.snapshot import own_names, specimens
from support import slow_among
from support.morphing import FOUR

import decoders
import tdn
from tdn.interface import as_block, whole

TORIC = tdn.named("toric")
FINITE, PAULI = TORIC.on(4, 4), TORIC.code.checks[0]
ROW = FINITE.symmetries("Z")[0]
JUNK, HUGE, FAR = object(), 10**30, (10**30, 0)
WRONG = [None, "junk", 1.5, [], {"a": 1}, JUNK, np.zeros(3), FINITE.code, FINITE, tdn.poly("x")]
# These are asked for without end.
UNBOUNDED = {"shots"}
PAIRS = {"step", "torus", "cell", "direction", "first", "second", "origin"}
# These only label a result, or hand their argument back.
ANYTHING = {
    "LaurentMatrix.of": "name",
    "tdn.AnyonTheory": "method",
    "ErrorModel.corrections_of": "faults",
}
SCHEDULE = tdn.Schedule(tdn.MatrixCode([[1, 1, 0, 0]]), ["X0@0 X1@1"])
ROTATED = tdn.shaped_patch(TORIC, tdn.Shape.diamond(2, 2))
GAUGED = {
    "SubsystemCode": tdn.named("subsystem-toric").code,
    "FloquetCode": tdn.named("honeycomb").code,
}
ANYON, SYNDROME = [1, 0], ["0", "1 + x"]
# A right value for each parameter that has no default, by its name.
RIGHT = {
    **dict.fromkeys(["code", "finite", "block", "anyons", "smatrix", "codes"], FINITE),
    **dict.fromkeys(["A", "B", "f", "value", "polynomial"], "1+x"),
    **dict.fromkeys(["dx", "dy", "length", "weight", "M", "N", "period", "shots"], 2),
    **dict.fromkeys(["width", "height", "max_size", "limit"], 4),
    **dict.fromkeys(["torus", "cell", "step", "first"], (4, 4)),
    **dict.fromkeys(["symmetry", "bits", "rows"], ROW),
    **dict.fromkeys(["hx", "hz", "x", "z"], (("1", "1"),)),
    **dict.fromkeys(["checks", "seam", "matrix"], FINITE.hz),
    **dict.fromkeys(["syndromes", "detection_events"], np.zeros((1, 36))),
    "second": (0, 4),
    "observables": FINITE.logicals("Z"),
    "direction": "vertical",
    "seams": (),
    "anyon": ANYON,
    "syndrome": SYNDROME,
    "p": 0.01,
    "priors": 0.01,
    "name": "toric",
    "path": "code.npz",
    "dem": stim.DetectorErrorModel("error(0.1) D0"),
    "circuit_or_dem": stim.DetectorErrorModel("error(0.1) L0"),
    "circuit": stim.Circuit("CX 0 1\nM 0"),
    "logical_circuit": "M 0",
    "gate": "CZ",
    "subject": FINITE,
    "gauges": ["XXI", "ZII"],
    "family": "stairway",
    **dict.fromkeys(["a", "b", "u", "s2", "s3", "s4", "s5", "s6"], "x"),
    "metadata": {},
    "method": "auto",
    "operator": PAULI,
    "model": decoders.ErrorModel([[1]], 0.1, [[1]]),
    "side": "L",
    "polynomials": ["x"],
    **dict.fromkeys(["i", "j", "m", "n"], 2),
    "logical": 1,
    "index": 0,
    "pairs": "lightest",
    "logicals": [1],
    "shape": ROTATED.shape,
    "patch": ROTATED,
    "sides": ROTATED.shape.sides,
    "corners": [(0, 0), (1, 0), (0, 1)],
    "action": [[0, 1], [1, 0]],
}
# These compile kernels, which every worker would do while it collects the tests.
MADE_LATER = {
    "graph": lambda: tdn.symmetry_graph(TORIC, TORIC.symmetries("Z")[0]),
    "measurement": lambda: tdn.measure_logical(ROTATED, "X0"),
}
QUICK = {"workers": 1, "shots": 32, "seconds": 1, "p": 0.01, "max_m": 3}
# Where a name means something else, or a call needs more than it must be given.
SPECIAL = {
    "AnyonTheory.agrees_with": {"other": TORIC.anyons()},
    "DecoupledBasis.strings": {"direction": "x"},
    "Decoupling.apply": {"operator": tdn.named("colour").code.checks[0]},
    "Decoupling.copy_operator": {"copy": 0},
    "decoders.threshold": {"blocks": [TORIC.on(2, 2), TORIC.on(3, 3)], "seconds": 9},
    "GraphMaker.graph": {"symmetry": TORIC.symmetries("Z")[0]},
    "Laurent.substitute": {"x": (0, 1), "y": (1, 0)},
    "LaurentMatrix.apply": {"vector": ["1", "x", "y", "0"]},
    "LaurentMatrix.of": {"value": [["1+x"]]},
    "LaurentMatrix.take": {"rows": [0], "columns": [0]},
    "Pauli.commutes": {"other": PAULI},
    "Pauli.from_vector": {"vector": ["1", "x"]},
    "Stream.push": {"events": []},
    "Torus.covers": {"other": FINITE.torus},
    "Torus.of": {"value": "4x4"},
    "decoders.plot_results": {"results": [decoders.Result("auto", {"p": 0.1}, 10, 1)]},
    "decoders.read_results": {"path": "results.csv"},
    "plots.merits": {"codes": tdn.best_codes(12)},
    "plots.schedule": {"schedule": SCHEDULE},
    "decoders.sample_with_loss": {"loss": 0.1},
    "plots.couplers": {"chip": FOUR},
    "tdn.Morphing": {"block": FOUR.block, "rounds": FOUR.rounds},
    "tdn.Certificate": {"text": tdn.certify(TORIC.code).text},
    "tdn.best_morphing": {"block": FOUR.block, "seconds": 0},
    "tdn.drop_qubits": {"qubits": [0]},
    "tdn.search_morphing": {"k": 2, "distance": 2, "degree": 3, "weight": 4},
    "tdn.stored_morphing": {"k": 6, "distance": 4},
    "tdn.Schedule": {"block": SCHEDULE.block, "times": SCHEDULE.lines},
    "tdn.best_schedule": {"block": SCHEDULE.block, "seconds": 0},
    **{f"tdn.{name}": {"blocks": TORIC.patch(2, 2)} for name in ("encode", "encoding")},
    **{title: {"path": "table.csv"} for title in ("tdn.load_noise", "NoiseModel.with_table")},
    "tdn.floquet": {"rounds": [TORIC.code]},
    **{f"tdn.{name}": {"matrix": TORIC.code.matrix} for name in ("FloquetCode", "SubsystemCode")},
    **{f"{name}.syndrome": {"operator": c.checks[0]} for name, c in GAUGED.items()},
    "FloquetBlock.distance": {"periods": 1, "seconds": 0},
    "tdn.FloquetBlock": {"code": GAUGED["FloquetCode"]},
    "tdn.SubsystemBlock": {"given": [[1, 1, 0, 0]]},
    "tdn.search_family": {"n": 16, "seconds": 0},
    "tdn.subsystem_bicycle": {"m": "y"},
    "plots.rounds": {"code": "honeycomb"},
    "tdn.load_schedule": {"path": "schedule.toml"},
    "tdn.named_schedule": {"block": "IBM72", "name": "IBM"},
    "tdn.Code": {"matrix": FINITE.code.matrix},
    "tdn.MatrixCode": {"stabilizers": [[1, 1, 0, 0]]},
    "tdn.Pauli": {"x": PAULI.x, "z": PAULI.z},
    "tdn.compactify": {"A": "1+x", "B": "1+y*z"},
    "tdn.equivalent": {"first": FINITE, "second": FINITE},
    "tdn.from_matrices": {"hx": FINITE.hx, "hz": FINITE.hz},
    "tdn.light_symmetries": {"basis": FINITE.symmetries("Z")},
    "tdn.same_code": {"a": FINITE, "b": FINITE},
    "tdn.Boundary": {"anyons": [ANYON]},
    "tdn.best_patches": {"k": 2, "d": 3},
    "tdn.shrink": {"block": ROTATED, "seconds": 0},
    "tdn.smallest_patch": {"distance": 2, "seconds": 0},
    "plots.patch": {"block": ROTATED},
    **{f"Boundary.{name}": {"direction": (1, 1)} for name in ("edge", "period")},
    "tdn.measure_logical": {"block": ROTATED, "operator": "X0"},
    "tdn.search": {"n": 6},
    "tdn.AnyonTheory": {"code": TORIC.code, "route": lambda _: TORIC.anyons().module},
    "tdn.load": {"path": "toric.toml"},
    "FiniteCode.to_polynomials": {"bits": TORIC.hz[0].toarray()[0]},
    "FiniteCode.translate": {"rows": TORIC.hz.toarray()},
    "Patch.matching_symmetries": {"basis": "Z"},
    "Translations.move_symmetry": {"symmetry": TORIC.symmetries("Z")[0]},
    "Translations.orbit": {"symmetry": TORIC.symmetries("Z")[0]},
    **{f"{method}.decode": {"syndrome": np.zeros(36)} for method in ("auto", "symatch")},
    **{f"tdn.{name}": {"code": FINITE.code} for name in ("FiniteCode", "FoundCode", "Patch")},
}
SPECIAL["tdn.FoundCode"] |= {"d": 4, "proved": True, "complete": True}
# What these specimens rightly refuse, whatever the arguments.
REFUSALS = {
    **{f"MatrixCode.{name}": "on the plane" for name in ("anyons", "decouple", "on", "patch")},
    **{f"{method}.decode_to_lines": "from_dem" for method in ("auto", "symatch")},
    "Result.by_gap": "did not record",
    "Result.by_outcome": "no outcome",
    "Result.by_logical": "per_logical",
    "Stream.finish": "detectors",
}
# Only the package has the parts that these are made of.
NOT_FOR_USERS = {
    "tdn.Decoupling",
    "tdn.ShapedPatch",
    "tdn.SlidingGate",
    "tdn.Measurement",
    "tdn.Reach",
    "tdn.LogicalSets",
    "decoders.Stream",
}


PACKAGES = {"tdn": tdn, "plots": tdn.plots, "strategies": tdn.strategies, "decoders": decoders}


def callables(title, owner, names):
    kind = owner if inspect.ismodule(owner) else type(owner)
    for name in names:
        member = getattr(kind, name, None)
        is_error = inspect.isclass(member) and issubclass(member, Exception)
        if not name.startswith("_") and callable(member) and not is_error:
            yield f"{title}.{name}", getattr(owner, name)


def check_the_right_call(title, call):
    """Otherwise a wrong argument might be refused only for the sake of another."""
    if title in REFUSALS:
        with pytest.raises(tdn.InputError, match=REFUSALS[title]):
            call()
    elif title not in NOT_FOR_USERS:
        call()


def faults_of(title, function):
    """The errors that explain nothing, and the arguments for which it takes any object."""
    parameters = inspect.signature(function).parameters
    names = [name for name, p in parameters.items() if p.kind is not p.VAR_KEYWORD]
    starred = [name for name in names if parameters[name].kind.name == "VAR_POSITIONAL"]
    needed = [name for name in names if parameters[name].default is inspect.Parameter.empty]
    right = {name: RIGHT.get(name) for name in needed if name not in starred}
    right |= {name: MADE_LATER[name]() for name in needed if name in MADE_LATER}
    right |= {name: QUICK[name] for name in names if name in QUICK} | SPECIAL.get(title, {})
    if title == "tdn.load_measurement":
        right["path"] = MADE_LATER["measurement"]().save("measurement.toml")
    if title == "tdn.from_qldpc":
        right["code"] = tdn.to_qldpc(FINITE)
    check_the_right_call(title, lambda: function(*[FINITE] * (title == "tdn.direct_sum"), **right))
    kinds = {
        name: inspect.formatannotation(parameters[name].annotation).strip("'") for name in names
    }
    trials = list(itertools.product(names, WRONG))
    trials += [
        (name, HUGE) for name in set(names) - UNBOUNDED if kinds[name] in ("int", "int | None")
    ]
    trials += [(name, FAR) for name in PAIRS.intersection(names)]
    faults = []
    for name, wrong in trials:
        try:
            if name in starred:
                function(*right.values(), wrong)
            elif not (name == "workers" and wrong is None):
                function(**{**right, name: wrong})
        except Exception as error:
            # A number of the right kind needs our own message, however large it is.
            allowed = tdn.TdnError if wrong is HUGE or wrong is FAR else ValueError | TypeError
            if not isinstance(error, allowed):
                faults.append(f"{title}, {name}={wrong!r:.30}: {error!r:.90}")
        else:
            # A record holds what the package gives it, and any object is true or false.
            is_record = is_dataclass(function) or hasattr(function, "_fields")
            is_free = is_record or kinds[name] == "bool" or ANYTHING.get(title) == name
            if wrong is JUNK and not is_free:
                faults.append(f"{title} takes any object for {name}")
    pyplot.close("all")
    return faults


@pytest.fixture(autouse=True)
def in_a_folder_with_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "toric.toml").write_text('A = "1+x"\nB = "1+y"')
    SCHEDULE.save(tmp_path / "schedule.toml")
    (tmp_path / "table.csv").write_text("qubit,idle\n0,0.1")
    (tmp_path / "results.csv").write_text(sinter.CSV_HEADER + "\n")


FUNCTIONS = dict(c for title, p in PACKAGES.items() for c in callables(title, p, p.__all__))
SEARCHES = {"tdn.best_schedule", "tdn.measure_logical", "tdn.smallest_patch", "decoders.threshold"}
SEARCHES |= {"tdn.best_morphing", "tdn.search_morphing"}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("title", slow_among(FUNCTIONS, SEARCHES))
def test_a_function_works_and_refuses_wrong_arguments_clearly(title):
    if title.endswith("_qldpc"):
        pytest.importorskip("qldpc")
    assert faults_of(title, FUNCTIONS[title]) == []


@pytest.mark.filterwarnings("ignore")
def test_every_method_works_and_refuses_wrong_arguments_clearly():
    # A `FoundCode` has the methods of a `FiniteCode`.
    owners = {title: value for title, value in specimens().items() if title != "FoundCode"}
    methods = [m for title, v in owners.items() for m in callables(title, v, own_names(v))]
    assert len(methods) > 150
    assert [error for method in methods for error in faults_of(*method)] == []


def test_a_function_that_refuses_nothing_or_leaks_an_error_is_found_out():
    def lenient(code):
        return code

    def leaky(code, dx: int):
        return np.zeros(as_block(code).n + whole(dx, "dx"))

    assert faults_of("lenient", lenient) == ["lenient takes any object for code"]
    assert [fault.partition("=")[0] for fault in faults_of("leaky", leaky)] == ["leaky, dx"]
