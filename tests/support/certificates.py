"""What a certificate's claim means, worked out by brute force and without the checker."""

import itertools
import json
from functools import reduce

import numpy as np
from hypothesis import strategies as st
from support import rank, times
from support.models import dem_of, fewest_faults

import tdn
from tdn import verify


def data_of(subject, **options):
    return json.loads(tdn.certify(subject, threads=1, **options).text)


def refusal(data):
    """The checker's reason, or None if it accepts."""
    try:
        verify.verify(json.dumps(data), str)
    except verify.Refusal as reason:
        return str(reason)
    return None


def _row(text, n):
    row = np.zeros(2 * n, np.int64)
    for letter, qubit in ((word[0], int(word[1:])) for word in text.split()):
        row[qubit] ^= letter in "XY"
        row[n + qubit] ^= letter in "YZ"
    return row


def _checks(code):
    if "torus" not in code:
        return np.array([_row(text, code["qubits"]) for text in code["checks"]])
    return tdn.subsystem(code["x"], code["z"]).on(tdn.Torus(*code["torus"])).gauges.toarray()


def _clashes(rows, others):
    return times(rows, np.roll(others, others.shape[1] // 2, axis=1).T)


def _is_in(row, rows):
    return rank(np.vstack([rows, row])) == rank(rows)


def _merged(checks, merge):
    """The stabilizers, the gauges and the operator."""
    n, count = checks.shape[1] // 2 + merge["edges"], merge["edges"]
    edges = np.array([_row(f"{merge['basis']}{q}", n) for q in range(n - count, n)], np.int64)
    edges = edges.reshape(count, 2 * n)
    stabilizers = np.array([edges[own].sum(axis=0) % 2 for own in merge["added"]])
    stabilizers[: len(checks)] ^= np.hstack(
        [np.pad(h, ((0, 0), (0, count))) for h in np.hsplit(checks, 2)]
    )
    vertices = np.array([_row(text, n) for text in merge["vertices"]])
    return stabilizers, np.vstack([stabilizers, vertices, edges]), vertices.sum(axis=0) % 2


def _least_weight(data, most):
    """The fewest faults of a logical, if that is at most so many. The other facts must hold."""
    claim = data["claim"]
    if "model" in data:
        faults = [
            reduce(lambda own, t: own ^ {t}, f.split(), set()) for f in data["model"]["faults"]
        ]
        return fewest_faults(dem_of(faults), most)
    gauges = _checks(data["code"])
    if merge := data.get("measurement"):
        detectors, gauges, operator = _merged(gauges, merge)
        assert np.array_equal(operator, _row(claim["operator"], len(operator) // 2))
    else:
        pairs, n = _clashes(gauges, gauges), gauges.shape[1] // 2
        assert (claim["n"], claim["k"]) == (n, n - rank(gauges) + rank(pairs) // 2)
        centre = times(tdn.ring.gf2.left_null_space(pairs.astype(np.uint8)), gauges)
        detectors = gauges if claim.get("bare") else centre
    n = gauges.shape[1] // 2
    singles = {(p, q): _row(f"{p}{q}", n) for p in claim.get("basis", "XYZ") for q in range(n)}
    syndromes = {
        key: _clashes(row[None], detectors)[0].astype(bool) for key, row in singles.items()
    }
    for weight in range(1, most + 1):
        for qubits in itertools.combinations(range(n), weight):
            for letters in itertools.product(claim.get("basis", "XYZ"), repeat=weight):
                keys = list(zip(letters, qubits, strict=True))
                is_unseen = not reduce(np.bitwise_xor, map(syndromes.get, keys)).any()
                if is_unseen and not _is_in(sum(map(singles.get, keys)) % 2, gauges):
                    return weight
    return None


def is_true(data):
    """Whether the claim holds of the code or the model that the certificate has."""
    claim = data["claim"]
    if "modules" not in data:
        lower, upper = (claim.get(key, claim.get("d")) for key in ("lower", "upper"))
        return lower <= (_least_weight(data, upper) or upper + 1) <= upper
    is_subsystem = "anyon_dimension" in claim
    code = (tdn.subsystem if is_subsystem else tdn.stabilizer)(data["code"]["x"], data["code"]["z"])
    if is_subsystem and not code.is_topological:
        return (
            tdn.anyons.exact.exact_module(code.detector_matrix(None)).dimension
            == claim["anyon_dimension"]
        )
    anyons = code.anyons()
    size = (
        {"anyon_dimension": anyons.dimension}
        if is_subsystem
        else {"toric_copies": anyons.toric_copies}
    )
    own, given = (anyons.module.px, anyons.module.py), (claim["px"], claim["py"])
    return size.items() <= claim.items() and _fixed_spaces(*own) == _fixed_spaces(*given)


def _fixed_spaces(px, py):
    """How many anyons each short step fixes, which no change of basis alters."""
    px, py = (np.array(p, np.int64).reshape(len(p), len(p)) for p in (px, py))
    power, unit = np.linalg.matrix_power, np.eye(len(px), dtype=np.int64)
    return [rank((power(px, a) @ power(py, b) + unit) % 2) for a in range(4) for b in range(4)]


def _places(value):
    keys = value if isinstance(value, dict) else range(len(value))
    return list(keys) if isinstance(value, dict | list) else []


@st.composite
def with_one_change(draw, data):
    """A copy in which one field is dropped, repeated, exchanged or altered."""
    owner = changed = json.loads(json.dumps(data))
    while True:
        key = draw(st.sampled_from(_places(owner)))
        value = owner[key]
        if not isinstance(value, dict | list) or not value or draw(st.integers(0, 5)) == 0:
            break
        owner = value
    other = draw(st.sampled_from(_places(owner)))
    way = draw(st.sampled_from(["alter"] * 4 + ["drop", "drop", "copy", "swap", "junk"]))
    if way == "drop":
        del owner[key]
    elif way == "copy":
        owner[key] = owner[other]
    elif way == "swap":
        owner[key], owner[other] = owner[other], owner[key]
    elif way == "junk":
        owner[key] = draw(st.sampled_from([None, True, -1, 1.0, "", [], {}, [[]], 10**30]))
    elif isinstance(value, str):
        words = value.split(" ")
        place = draw(st.integers(0, len(words) - 1))
        word = draw(st.sampled_from(["X0", "Z1", "Y2", "D0", "D1", "L0", "0", "1", "x", "y^-1"]))
        words[place : place + 1] = draw(st.sampled_from([[], [word], [word, words[place]]]))
        owner[key] = " ".join(words)
    elif isinstance(value, int):
        owner[key] = value + draw(st.sampled_from([-1, 1, 2]))
    else:
        owner[key] = value[::-1] if isinstance(value, list) else {}
    return changed
