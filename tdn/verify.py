"""Check a certificate of tdn: python verify.py FILE

This one file is the whole checker. It needs Python 3.10 or later, and only its standard library.
It trusts nothing in the certificate. It works out what the data prove, and exits with 0 only if
that is just what the key "claim" says. docs/certificates.md gives the format.

A vector over F2 is an integer's bits, and a matrix is the list of its columns.
"""

import functools
import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import Any

FORMAT = 1
MOST_BYTES, MOST_BITS, MOST_ROWS, MOST_EXPONENT = 200_000_000, 8_000_000_000, 200_000, 20_000
# The search keeps at most so many sums of a few faults, and so many failed states.
TABLE_SIZE, MEMORY_SIZE = 300_000, 4_000_000

Say = Callable[[str], object]
Claim = dict[str, Any]
# A vector of Laurent polynomials is the set of its terms (entry, power of x, power of y).
Terms = set[tuple[int, int, int]]


class Refusal(Exception):
    """The certificate does not prove its claim."""


def require(holds: object, failure: str) -> None:
    """Refuse the certificate unless something holds."""
    if not holds:
        raise Refusal(failure)


def number(value: Any, stop: int = 10**9, start: int = 0) -> int:
    """Return a whole number from the file, which must lie in this range."""
    require(type(value) is int and start <= value < stop, f"a number is not in {start}..{stop - 1}")
    return int(value)


def require_room(count: int, length: int) -> None:
    """Refuse so many vectors of this length, if they would fill the memory."""
    require(count * length <= MOST_BITS and length <= MOST_ROWS, "the matrices are too large")


# Linear algebra over F2.


def bits(vector: int) -> Iterator[int]:
    """Yield the places of a vector's ones."""
    while vector:
        yield (place := vector.bit_length() - 1)
        vector ^= 1 << place


def xor(vectors: Iterable[int]) -> int:
    """Return the sum of some vectors."""
    return functools.reduce(int.__xor__, vectors, 0)


def apply(columns: list[int], vector: int) -> int:
    """Return the product of a matrix and a vector."""
    return xor(columns[place] for place in bits(vector))


def transposed(vectors: list[int], length: int) -> list[int]:
    """Return the other side of a matrix whose vectors have this length."""
    others = [0] * length
    for index, vector in enumerate(vectors):
        for place in bits(vector):
            others[place] |= 1 << index
    return others


def rank(vectors: Iterable[int]) -> int:
    """Return the dimension of the span, by Gaussian elimination."""
    pivots: dict[int, int] = {}
    for vector in vectors:
        while vector.bit_length() in pivots:
            vector ^= pivots[vector.bit_length()]
        if vector:
            pivots[vector.bit_length()] = vector
    return len(pivots)


def is_linear(sources: list[int], images: list[int]) -> bool:
    """Return whether some linear map takes each source to its image."""
    width = max(images, default=0).bit_length()
    return rank(s << width | i for s, i in zip(sources, images, strict=True)) == rank(sources)


# The anyons of a code on the plane, over the ring R = F2[x, 1/x, y, 1/y].


def terms_of(texts: list[str], length: int) -> Terms:
    """Read a vector of so many polynomials, such as ["1 + x*y^-2", "0"]."""
    require(type(texts) is list and len(texts) == length, "a vector has the wrong length")
    terms: Terms = set()
    for entry, text in enumerate(texts):
        for term in text.split(" + ") if text != "0" else ():
            powers = {"x": 0, "y": 0}
            for factor in term.split("*") if term != "1" else ():
                require(re.fullmatch(r"[xy](\^-?[0-9]{1,6})?", factor), "a polynomial is misspelt")
                powers[factor[0]] += int(factor[2:] or 1)
            require(max(map(abs, powers.values())) <= MOST_EXPONENT, "an exponent is too large")
            terms ^= {(entry, powers["x"], powers["y"])}
    return terms


def times(columns: list[Terms], vector: Terms) -> Terms:
    """Return the product of a matrix of polynomials and a vector of them."""
    total: Terms = set()
    for place, a, b in vector:
        total ^= {(entry, a + c, b + d) for entry, c, d in columns[place]}
    return total


def plane_checks(code: dict[str, Any], say: Say) -> tuple[list[Terms], int]:
    """Return the rows [X | Z] of a code's checks, and the number of qubits in its cell."""
    qubits, rows = len(code["x"][0]), []
    for x, z in zip(code["x"], code["z"], strict=True):
        rows.append(terms_of(x, qubits) | {(qubits + q, a, b) for q, a, b in terms_of(z, qubits)})
        say(f"  Check {len(rows) - 1} has X on ({', '.join(x)}) and Z on ({', '.join(z)}).")
    return rows, qubits


def columns_of(rows: list[Terms], width: int) -> list[Terms]:
    """Return the columns of a matrix of polynomials."""
    terms = [(place, *term) for place, row in enumerate(rows) for term in row]
    return [{(place, a, b) for place, entry, a, b in terms if entry == c} for c in range(width)]


def action(rows: list[list[int]], size: int) -> list[int]:
    """Read a matrix of 0s and 1s that must have an inverse."""
    require([len(row) for row in rows] == [size] * size, "P_x or P_y has the wrong shape")
    columns = transposed([sum(number(b, 2) << i for i, b in enumerate(row)) for row in rows], size)
    require(rank(columns) == size, "P_x or P_y has no inverse")
    return columns


def check_types(vectors: list[Terms], wanted: list[int], types: list[int], p: list[Any]) -> None:
    """Check the types of some vectors, if x^a y^b in entry i has the type P_x^a P_y^b types[i]."""
    # P_x and P_y have inverses, so both sides may be moved until no power is negative.
    low = [min((term[axis] for v in vectors for term in v), default=0) for axis in (1, 2)]
    known: dict[tuple[int, int, int], int] = {}

    def moved(anyon: int, a: int, b: int) -> int:
        start, a, b = anyon, a - min(low[0], 0), b - min(low[1], 0)
        for i, j in [(i, 0) for i in range(1, a + 1)] + [(a, j) for j in range(1, b + 1)]:
            if (start, i, j) not in known:
                known[start, i, j] = apply(p[j > 0], anyon)
            anyon = known[start, i, j]
        return anyon

    for vector, anyon in zip(vectors, wanted, strict=True):
        total = xor(moved(types[entry], a, b) for entry, a, b in vector)
        require(total == moved(anyon, 0, 0), "a type is wrong")


def check_module(rows: list[Terms], width: int, proof: dict[str, Any]) -> int:
    """Check that the anyons of these checks are F2^N, on which x and y act as P_x and P_y.

    The anyons are the torsion of R^m modulo the columns of the matrix S of the m checks. This
    returns the rank of S.
    """
    m, size, s = len(rows), len(proof["basis"]), columns_of(rows, width)
    basis = [terms_of(vector, m) for vector in proof["basis"]]
    p = [action(proof["px"], size), action(proof["py"], size)]
    types = [sum({1 << number(anyon, size) for anyon in each}) for each in proof["types"]]
    # From below: if P_x and P_y commute, the types define a map of modules from R^m to F2^N. It
    # takes the columns of S to 0 and the basis to the unit vectors, so the basis is independent.
    for of_x, of_y in zip(*p, strict=True):
        require(apply(p[0], of_y) == apply(p[1], of_x), "P_x and P_y do not commute")
    check_types(s + basis, [0] * width + [1 << anyon for anyon in range(size)], types, p)
    # From above: x·B = B·P_x + S·U and likewise for y, so the span of the basis B is a module.
    for step, columns, hops in zip([(1, 0), (0, 1)], p, proof["hops"], strict=True):
        for anyon, (column, hop) in enumerate(zip(columns, hops, strict=True)):
            change = times(basis, {(anyon, *step)} | {(other, 0, 0) for other in bits(column)})
            require(change == times(s, terms_of(hop, width)), "a hop does not move its anyon")
    # Further, E·S = 0 and 1 + E = B·types + S·V. So E takes the torsion into a free module, where
    # it must vanish, and then the second identity puts the torsion in the span of B.
    e = [terms_of(column, m) for column in proof["redundancy"]]
    require(len(e) == len(types) == m and not any(times(e, column) for column in s), "E·S is not 0")
    for check, (anyon, error) in enumerate(zip(types, proof["errors"], strict=True)):
        made = times(basis, {(a, 0, 0) for a in bits(anyon)}) ^ times(s, terms_of(error, width))
        require(made == e[check] ^ {(check, 0, 0)}, "the basis does not span the anyons")
    # Over the fractions, 1 + E projects onto the image of S. A projection has one rank at all x, y.
    return rank(1 << check ^ xor(1 << entry for entry, _, _ in e[check]) for check in range(m))


def check_anyons(data: dict[str, Any], say: Say) -> tuple[Claim, str]:
    """Return what the identities prove of a code on the plane, as a claim and in words."""
    say("The code on the plane:")
    rows, q = plane_checks(data["code"], say)
    # The Z and the X checks of a CSS code have a module each.
    of_z = [row for row in rows if all(entry >= q for entry, _, _ in row)]
    of_x = [row for row in rows if row and all(entry < q for entry, _, _ in row)]
    is_split = len(data["modules"]) == 2 and len(of_z) + len(of_x) == len(rows)
    sectors = zip([of_z, of_x] if is_split else [rows], data["modules"], strict=True)
    independent = sum(check_module(own, 2 * q, proof) for own, proof in sectors)
    first, size = data["modules"][0], sum(len(proof["basis"]) for proof in data["modules"])
    acting = {"px": first["px"], "py": first["py"]}
    words = f"P_x and P_y are the action of x and y on the anyons{' of its Z checks' * is_split}"
    facing = ({((entry + q) % (2 * q), -a, -b) for entry, a, b in row} for row in rows)
    s = columns_of(rows, 2 * q)
    if any(times(s, row) for row in facing):
        subsystem = f"this subsystem code has 2^{size} types of anyons"
        return {"anyon_dimension": size, **acting}, f"{subsystem}, and {words}"
    # The checks commute. If their rank is q, an operator that commutes with all is w·S for a w of
    # fractions, with w·E = 0. Some f(x) and g(y) kill the anyons, so f·(1 + E) = S·F for some F,
    # and f·w = w·S·F has no denominator. Nor has g·w, and so nor has w: the code is topological.
    require(independent == q, "the checks are too few for a topological code")
    # Such a code is one toric code for every two independent anyons (arXiv:1107.2707).
    copies = f"this code is topological, with K = {size // 2} toric copies"
    return {"toric_copies": size // 2, **acting}, f"{copies}, and {words}"


# The lower bound on a distance. A fault is its syndrome, and below that the k bits of what it does
# to the observables. A logical is a set of faults whose sum is not 0, but has the syndrome 0.


def check_automorphism(faults: list[int], k: int, images: list[int]) -> None:
    """Check that a permutation of the faults takes logicals to logicals.

    If it is linear on the syndromes and on the whole faults, it maps the sets without a syndrome
    into themselves, and also those whose sum is 0. It is one to one, so it keeps the others too.
    """
    require(sorted(images) == list(range(len(faults))), "an automorphism is no permutation")
    moved = [faults[image] for image in images]
    keeps_syndromes = is_linear([f >> k for f in faults], [f >> k for f in moved])
    require(keeps_syndromes and is_linear(faults, moved), "an automorphism is false")


def orbits_of(faults: list[int], automorphisms: list[list[int]]) -> Iterator[list[int]]:
    """Yield the faults of each orbit. The widest come first, which only makes the search quick."""
    seen = set()
    for start in sorted(range(len(faults)), key=lambda place: -faults[place].bit_count()):
        orbit = [] if start in seen else [start]
        seen.add(start)
        for place in orbit:
            orbit += (new := {images[place] for images in automorphisms} - seen)
            seen |= new
        if orbit:
            yield [faults[place] for place in orbit]


def sums_of_few(faults: list[int], k: int, weight: int) -> tuple[dict[int, int], int]:
    """Return the sum of each set of up to t faults by its syndrome, and t, for some 3t ≤ weight."""
    table, layer, depth = {0: 0}, {0}, 0
    while 3 * depth + 3 <= weight and len(layer) * len(faults) <= TABLE_SIZE * (depth + 1):
        layer, depth = {total ^ fault for total in layer for fault in faults}, depth + 1
        for total in layer:
            # Two sums with one syndrome differ by a logical.
            require(table.setdefault(total >> k, total) == total, "a lighter logical exists")
    return table, depth


def rule_out(faults: list[int], k: int, orbits: list[list[int]], weight: int, show: Say) -> None:
    """Refuse the certificate if a logical has at most so many faults."""
    table, depth = sums_of_few(faults, k, weight)
    widest = max((fault >> k).bit_count() for fault in faults)
    # For each check, counted from 1: the faults that flip it, and the checks that none of them do.
    flipping: list[set[int]] = [set() for _ in range((max(faults) >> k).bit_length() + 1)]
    apart = [-1] * len(flipping)
    for fault in faults:
        for check in bits(fault >> k):
            flipping[check + 1].add(fault)
            apart[check + 1] &= ~(fault >> k)
    failed: dict[int, int] = {}

    def completes(total: int, left: int) -> bool:
        """Return True if so many more faults make a lightest logical of a part with this sum."""
        syndrome = rest = total >> k
        if not syndrome:
            return total != 0  # A lightest logical has no part whose sum is 0.
        if left == depth:
            return table.get(syndrome, total) != total
        # Violated checks that share no fault need one each.
        for _ in range(left):
            if not (rest := rest & apart[rest.bit_length()]):
                break
        if rest or failed.get(total, 0) >= left:
            return False
        # The rest of the logical has one of the faults on any violated check. After that one, each
        # other fault clears at most `widest` checks.
        most = (left - 1) * widest
        for fault in flipping[syndrome.bit_length()]:
            if ((total ^ fault) >> k).bit_count() <= most and completes(total ^ fault, left - 1):
                return True
        if len(failed) > MEMORY_SIZE:
            failed.clear()
        failed[total] = left
        return False

    # A logical has a fault that flips an observable. If it meets an orbit, an image of it has that
    # orbit's first fault. So once those are ruled out, the whole orbit can be dropped.
    roots = [orbit for orbit in orbits if any(fault % (1 << k) for fault in orbit)]
    for done, orbit in enumerate(roots):
        show(f"  Weight {weight}: {done} of {len(roots)}")
        require(not completes(orbit[0], weight - 1), "a lighter logical exists")
        for fault in orbit:
            for check in bits(fault >> k):
                flipping[check + 1].remove(fault)


def relaxed(faults: list[int], targets: int, part: dict[str, Any]) -> list[int]:
    """Return the different faults in rising order, as a part's sums of targets see them."""
    sums = [*part["observables"], *part["checks"]]
    require_room(len(faults) + targets, len(sums))
    masks = transposed([sum({1 << number(t, targets) for t in each}) for each in sums], targets)
    return sorted({apply(masks, fault) for fault in faults} - {0})


def check_lower_bound(
    faults: list[int], k: int, targets: int, parts: list[Any], lower: int, say: Say, show: Say
) -> None:
    """Check that no logical has fewer faults than `lower`. Targets 0 to k − 1 are observables.

    A part's checks are sums of checks, so no logical flips them. If the parts' observables span
    all k, then any logical flips one. It is thus a logical of that part, and no heavier there.
    """
    read = [each for part in parts for each in part["observables"]]
    spanned = rank(sum({1 << t for t in each if t < k}) for each in read)
    require(spanned == k, "the parts leave out an observable")
    systems = {}
    for part in parts:
        require(all(t >= k for each in part["checks"] for t in each), "a check is an observable")
        own, own_k = relaxed(faults, targets, part), len(part["observables"])
        for images in part["automorphisms"]:
            check_automorphism(own, own_k, images)
        # If the syndrome of any sum tells its observables, there is no logical to look for.
        if not is_linear(syndromes := [fault >> own_k for fault in own], own):
            # If it tells the parity of the number of faults, then all logicals are even.
            step = 2 if is_linear(syndromes, [1] * len(own)) else 1
            systems[tuple(own), own_k] = list(orbits_of(own, part["automorphisms"])), step
    for weight in range(1, lower):
        for (same, own_k), (orbits, step) in systems.items():
            if weight % step == 0:
                rule_out(list(same), own_k, orbits, weight, show)
        say(f"  No logical has the weight {weight}.")


# The faults of a code, a measurement or an error model.


def paulis(texts: list[str], n: int) -> list[int]:
    """Read operators such as "X0 Y3 Z5". Bit q is the X on qubit q, and bit n + q the Z."""
    require_room(len(texts), 2 * n)
    letters, operators = {"I": 0, "X": 1, "Z": 1 << n, "Y": 1 | 1 << n}, []
    for text in texts:
        require(re.fullmatch(r"([IXYZ][0-9]{1,6}( |\Z))*", text), "an operator is misspelt")
        operators.append(xor(letters[word[0]] << number(int(word[1:]), n) for word in text.split()))
    return operators


def clashes(operators: list[int], others: list[int], n: int) -> list[int]:
    """Return for each operator a vector of the others that it anticommutes with."""
    sides = transposed(others, 2 * n)
    facing = sides[n:] + sides[:n]
    return [apply(facing, each) for each in operators]


def finite_checks(code: dict[str, Any], more: int, say: Say) -> tuple[list[int], int]:
    """Return a code's checks, and the number of its qubits with so many `more` after them."""
    if "torus" not in code:
        n = number(code["qubits"]) + more
        say(f"The code on {n - more} qubits with the {len(code['checks'])} checks in the file.")
        checks = paulis(code["checks"], n)
        require(not any(p % n >= n - more for c in checks for p in bits(c)), "a qubit is unknown")
        return checks, n
    width, height, twist = map(number, code["torus"])
    say(f"The code on the torus with the periods ({width}, 0) and ({twist}, {height}):")
    rows, q = plane_checks(code, say)
    sites = number(width * height, start=1)
    n, checks = q * sites + more, []
    require_room(len(rows) * sites, 2 * n)
    for row, site in ((row, site) for row in rows for site in range(sites)):
        checks.append(0)
        for entry, a, b in row:
            turns, j = divmod(site % height + b, height)
            i = (site // height + a - turns * twist) % width
            checks[-1] ^= 1 << entry // q * n + entry % q * sites + i * height + j
    return checks, n


def merged(checks: list[int], n: int, merge: Any) -> tuple[list[int], list[int], int]:
    """Return a measurement's stabilizers, its harmless operators, and the one that it measures.

    The last qubits are its edges, which start in one basis. Its vertex checks are random at first.
    """
    first, side = n - merge["edges"], {"X": 0, "Z": n}[merge["basis"]]
    edges = [1 << side + qubit for qubit in range(first, n)]
    require_room(len(merge["added"]), 2 * n)
    added = [xor(edges[number(edge)] for edge in own) for own in merge["added"]]
    require(len(added) >= len(checks), "a check has no edges listed")
    checks = [old ^ new for old, new in zip(checks + [0] * len(added), added, strict=False)]
    vertices = paulis(merge["vertices"], n)
    measured = xor(vertices)
    require(not any(clashes(vertices, vertices, n)), "the vertex checks do not commute")
    require(all(place % n < first for place in bits(measured)), "an edge is left in the operator")
    return checks, checks + vertices + edges, measured


def code_faults(data: Any, say: Say) -> tuple[dict[str, int], int, int, Claim, str]:
    """Return the faults by name, the numbers of observables and targets, and what they are of.

    A logical operator commutes with the stabilizers, and is no product of the harmless `gauges`.
    """
    claim, merge = data["claim"], data.get("measurement")
    gauges, n = finite_checks(data["code"], number(merge["edges"]) if merge else 0, say)
    stabilizers, logicals = gauges, paulis(data["logicals"], n)
    if merge:
        stabilizers, gauges, measured = merged(gauges, n, merge)
    elif "stabilizers" in data:
        stabilizers = paulis(data["stabilizers"], n)
    # If stabilizers and logicals span all that commutes with the gauges, then the gauges span all
    # that commutes with both. So an operator is a logical just if it flips one and no stabilizer.
    both, paired, size = stabilizers + logicals, rank(clashes(logicals, logicals, n)), rank(gauges)
    require(not any(clashes(both, gauges, n)), "a stabilizer or a logical clashes with a check")
    require(rank(both) == 2 * n - size, "some logicals are missing")
    require(rank(gauges + stabilizers) == size, "a stabilizer is no product of checks")
    if merge:
        require([measured] == paulis([claim["operator"]], n), "it measures another operator")
        facts: Claim = {"operator": claim["operator"]}
        words = f"the measurement of {claim['operator']} has the dressed distance"
    else:
        # No product of logicals commutes with them all, so the stabilizers are all there.
        require(paired == len(logicals), "the logicals are not in pairs")
        facts = {"n": n, "k": paired // 2}
        kind = "code" if gauges is stabilizers else "subsystem code"
        words = f"this [[{n},{paired // 2}]] {kind} has the distance"
    letters = "XYZ"
    if claim.get("basis") in ("X", "Z"):
        facts["basis"] = letters = claim["basis"]
        words = f"among operators of {letters} alone, {words}"
    if claim.get("bare") and not merge:
        facts["bare"], stabilizers, words = True, gauges, f"among bare logicals, {words}"
    names, targets = [f"{p}{q}" for p in letters for q in range(n)], logicals + stabilizers
    faults = clashes(paulis(names, n), targets, n)
    return dict(zip(names, faults, strict=True)), len(logicals), len(targets), facts, words


def model_faults(model: Any, say: Say) -> tuple[dict[str, int], int, int, Claim, str]:
    """Return the same for an error model, whose faults are written as "D0 D5 L1"."""
    k, count, faults = number(model["observables"]), number(model["detectors"]), {}
    require_room(len(model["faults"]), k + count)
    for text in model["faults"]:
        require(re.fullmatch(r"([DL][0-9]{1,6}( |\Z))*", text), "a fault is misspelt")
        named = [(word[0] == "D", int(word[1:])) for word in text.split()]
        faults[text] = xor(
            1 << (k + number(i, count) if is_d else number(i, k)) for is_d, i in named
        )
    say(f"The error model in the file, with {len(faults)} faults and {count} detectors.")
    return faults, k, k + count, {}, "this error model has the distance"


# The whole check.


def checked(data: Any, say: Say) -> tuple[str, Callable[[Say], None]]:
    """Do all the quick steps. Return the claim in words, and the search that is left to do."""
    require(number(data["format"]) == FORMAT, f"this checker reads only format {FORMAT}")
    if "modules" in data:
        proved, words = check_anyons(data, say)
        require(same(proved, data["claim"]), "the identities prove another claim")
        return words, lambda show: None
    is_model = "model" in data
    require(is_model != ("code" in data), "it must have either a code or a model")
    found = model_faults(data["model"], say) if is_model else code_faults(data, say)
    faults, k, targets, proved, words = found
    # The witness is a logical, so it bounds the distance from above.
    total, upper = xor(faults[name] for name in data["witness"]), len(data["witness"])
    require(total and not total >> k, "the witness is no logical")
    lower = number(data["claim"].get("lower", upper), upper + 1, 1)
    proved |= {"d": upper} if lower == upper else {"lower": lower, "upper": upper}
    require(same(proved, data["claim"]), "the data prove another claim")
    words += f" d = {upper}" if lower == upper else f" d, with {lower} <= d <= {upper}"
    system = list(faults.values()), k, targets, data["parts"], lower
    return words, lambda show: check_lower_bound(*system, say, show)


def same(first: Any, second: Any) -> bool:
    """Return whether two values are written alike. Python's own == takes True for 1."""
    return json.dumps(first, sort_keys=True) == json.dumps(second, sort_keys=True)


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return an object of JSON. If a key came twice, a reader might see another value than we."""
    require(len(dict(pairs)) == len(pairs), "a key comes twice")
    return dict(pairs)


def verify(text: str | bytes, say: Say = print, show: Say = str, is_quick: bool = False) -> str:
    """Return the claim in words, or raise a `Refusal`. A quick check leaves a distance unproved."""
    require(len(text) <= MOST_BYTES, f"the file is over the limit of {MOST_BYTES:,} bytes")
    try:
        words, search = checked(json.loads(text, object_pairs_hook=without_repeats), say)
        say(f"Claim: {words}.")
        if not is_quick:
            search(show)
    except (json.JSONDecodeError, UnicodeError) as error:
        raise Refusal(f"the file is cut short, or is no JSON ({error})") from None
    except (MemoryError, RecursionError, OverflowError):
        raise Refusal("the certificate is too large or too deeply nested") from None
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise Refusal(f"a field is missing or has the wrong form ({ascii(error)[:80]})") from None
    return words


def show_progress(state: str) -> None:
    """Write a line on a terminal, which the next one replaces."""
    if sys.stderr.isatty():
        print(f"{state:<28}", end="\r", file=sys.stderr, flush=True)


def main(arguments: list[str]) -> int:
    """Check the one file that is named, and return the exit status."""
    try:
        require(len(arguments) == 1, "give the name of one certificate")
        with open(arguments[0], "rb") as file:
            verify(file.read(MOST_BYTES + 1), functools.partial(print, flush=True), show_progress)
    except (Refusal, OSError) as error:
        print(f"Refused: {error}.", file=sys.stderr)
        return 2
    print("The claim holds.")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
