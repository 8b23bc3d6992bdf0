"""Any argument of any public function or method, replaced by something of another kind."""

import inspect
import warnings

import numpy as np
import pytest
import stim
from matplotlib import pyplot
from released.snapshot import specimens

import decoders
import tdn

FINITE = tdn.named("toric").on(4, 4)
ROW = FINITE.symmetries("Z")[0]
WRONG = [None, "junk", 1.5, [], {"a": 1}, object(), np.zeros(3), FINITE.code, FINITE, tdn.poly("x")]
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
    "metadata": {},
    "method": "auto",
}
QUICK = {"workers": 1, "shots": 32, "seconds": 0, "p": 0.01, "max_m": 3}


def callables():
    packages = {"tdn": tdn, "plots": tdn.plots, "decoders": decoders}
    owners = [(title, package, package.__all__) for title, package in packages.items()]
    owners += [(title, value, dir(value)) for title, value in specimens().items()]
    for title, owner, names in owners:
        for name in names:
            kind = type(owner) if not inspect.ismodule(owner) else owner
            member = getattr(kind, name, None)
            is_error = inspect.isclass(member) and issubclass(member, Exception)
            if not name.startswith("_") and callable(member) and not is_error:
                yield pytest.param(getattr(owner, name), id=f"{title}.{name}")


@pytest.mark.parametrize("function", list(callables()))
def test_no_wrong_argument_ends_in_an_attribute_error(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    parameters = inspect.signature(function).parameters
    names = [name for name, p in parameters.items() if p.kind is not p.VAR_KEYWORD]
    needed = [name for name in names if parameters[name].default is inspect.Parameter.empty]
    right = {
        name: RIGHT.get(name) for name in needed if parameters[name].kind.name != "VAR_POSITIONAL"
    }
    right |= {name: QUICK[name] for name in names if name in QUICK}
    raw = []
    for name in names:
        for wrong in WRONG:
            starred = parameters[name].kind.name == "VAR_POSITIONAL"
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    if starred:
                        function(*right.values(), wrong)
                    elif not (name == "workers" and wrong is None):
                        function(**{**right, name: wrong})
            except (ValueError, TypeError):
                pass
            except Exception as error:
                raw.append(f"{name}={wrong!r:.30}: {error!r:.90}")
    pyplot.close("all")
    assert raw == []
