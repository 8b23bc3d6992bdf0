"""Small detector error models, and their logicals by brute force."""

from functools import reduce
from operator import xor

import numpy as np
import stim
from hypothesis import strategies as st


def dem_of(faults):
    """A fault is a set of targets such as "D3" and "L0"."""
    return stim.DetectorErrorModel("\n".join(f"error(0.01) {' '.join(sorted(f))}" for f in faults))


def lines_of(dem):
    errors = (line for line in dem.flattened() if line.type == "error")
    targets = ([str(t) for t in line.targets_copy() if not t.is_separator()] for line in errors)
    return [reduce(xor, (frozenset([name]) for name in names), frozenset()) for names in targets]


def check_witness(dem, found):
    lines = lines_of(dem)
    assert found.witness.shape == (len(lines),) and found.witness.sum() == found.upper
    total = reduce(xor, (lines[i] for i in np.flatnonzero(found.witness)))
    assert total and all(name[0] == "L" for name in total)


def undetected_sets(dem):
    """The distinct faults, and the whole null space as masks, each with the mask of its flips."""
    faults = list(set(lines_of(dem)) - {frozenset()})
    pivots, sets, flips = {}, np.zeros(1, np.uint64), np.zeros(1, np.uint64)
    for number, fault in enumerate(faults):
        chosen = 1 << number
        while fired := [name for name in fault if name[0] == "D"]:
            if max(fired) not in pivots:
                pivots[max(fired)] = fault, chosen
                break
            other, its = pivots[max(fired)]
            fault, chosen = fault ^ other, chosen ^ its
        else:
            sets = np.append(sets, sets ^ np.uint64(chosen))
            flips = np.append(flips, flips ^ np.uint64(sum(1 << int(name[1:]) for name in fault)))
    return faults, sets, flips


def logical_weights(dem, observables=3):
    """Of every set of the distinct faults that flips no detector and one of these, as a mask."""
    _, sets, flips = undetected_sets(dem)
    return np.bitwise_count(sets[flips & np.uint64(observables) != 0])


@st.composite
def any_faults(draw):
    detectors = st.sampled_from([f"D{i}" for i in range(draw(st.integers(1, 12)))])
    parts = st.tuples(st.frozensets(detectors, max_size=4), st.frozensets(st.sampled_from("01")))
    faults = draw(st.lists(parts, min_size=1, max_size=18))
    return [own | {f"L{i}" for i in flips} for own, flips in faults]


@st.composite
def faults_in_rounds(draw):
    """A ring code over some rounds, with hook errors, in one or two bases, numbered at random."""
    random = np.random.default_rng(draw(st.integers(0, 1 << 30)))
    length, rounds, bases = random.integers(5, 12), random.integers(1, 4), random.integers(1, 3)
    rounds = min(rounds, 2 if length > 7 else 3) if bases == 1 else 1
    numbers = random.permutation(bases * rounds * length).reshape(bases, rounds, length)
    faults = []
    for basis, names in enumerate(numbers):
        own = [{f"D{a}", f"D{b}"} for a, b in zip(names[:-1].flat, names[1:].flat, strict=True)]
        for row in names:
            own += [{f"D{row[i - 1]}", f"D{row[i]}"} for i in range(length)]
            own[-length] |= {f"L{basis}"}
        faults += own
    for _ in range(random.integers(1, 7)):
        fault = faults[random.integers(len(faults))]
        for _ in range(random.integers(1, 3)):
            near = [other for other in faults if other & fault or random.random() < 0.1] or faults
            fault = fault ^ near[random.integers(len(near))]
        faults.append(fault)
    # An observable may include a detector.
    extra = f"D{random.integers(numbers.size)}"
    return [fault ^ {"L0"} if extra in fault else fault for fault in faults]


def fewest_faults(dem, most):
    """That flip an observable and no detector, if at most so many do. Halves meet in the middle."""
    faults = {
        tuple(sum(1 << int(name[1:]) for name in line if name[0] == kind) for kind in "DL")
        for line in lines_of(dem)
    }
    sums = [{(0, 0)}]
    for weight in range(1, most + 1):
        if weight % 2:
            sums.append(sums[-1] | {(a ^ c, b ^ d) for a, b in sums[-1] for c, d in faults})
        flips = dict(sums[weight // 2])
        if any(flips.get(detectors, own) != own for detectors, own in sums[-1]):
            return weight
    return None


def minimal_logicals(dem, most):
    """The logical sets of up to so many distinct faults that have no undetected part."""
    faults, sets, flips = undetected_sets(dem)
    is_light = (np.bitwise_count(sets) <= most) & (sets > 0)
    sets, flips = sets[is_light], flips[is_light]
    minimal = (each for each in sets[flips != 0] if (sets & each == sets).sum() == 1)
    return {frozenset(f for n, f in enumerate(faults) if int(each) >> n & 1) for each in minimal}
