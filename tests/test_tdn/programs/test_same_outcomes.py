"""An encoded circuit has the outcomes of its logical circuit, as stim samples both."""

import random

import numpy as np
import pytest
import stim
from support import quick_first

import tdn
from tdn.ring import gf2

FIVE = tdn.from_matrices(stabilizers=["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"])
FOUR = tdn.from_matrices(stabilizers=["XXXX", "ZZZZ"])
WITH_Y = tdn.from_matrices(stabilizers=["XXXX", "ZZZZ", "YYYY"])
CHOSEN = FOUR.with_logicals(["IIXX", "XIXI", "IZIZ", "ZZII"])
TORIC = tdn.named("toric").on(2, 2)
BLOCKS = {
    "four": [FOUR],
    "five and four": [FIVE, FOUR],
    "dependent checks": [WITH_Y],
    "two bases": [CHOSEN, FOUR],
    "tori": [TORIC, TORIC],
    "patches": [tdn.named("toric").patch(2, 2)] * 3,
    "colour": [tdn.bicycle("1+x+y", "1+1/x+1/y").on(3, 3)],
}
ONE_QUBIT = "H", "S", "X", "Y", "Z", "SQRT_X_DAG", "C_XYZ", "H_YZ", "R", "RX", "RY"


def random_circuit(k, seed, length=14):
    """Each result is an observable of its own, whether it is random or not."""
    choice, circuit = random.Random(seed), stim.Circuit()
    for _ in range(length):
        a, *others = choice.sample(range(k), k)
        sign, letters = choice.choice(["", "!"]), choice.choices("XYZ", k=2)
        lines = [f"{choice.choice(ONE_QUBIT)} {a}"] * 3
        lines += [f"{choice.choice(['M', 'MX', 'MY', 'MR', 'MRX'])} {sign}{a}", "MPAD 1"]
        if others:
            lines += [f"{choice.choice(['CX', 'CZ', 'ISWAP', 'SQRT_YY'])} {a} {others[0]}"] * 2
            lines += [f"MPP {sign}{letters[0]}{a}*{letters[1]}{others[0]}", f"MZZ {a} {others[0]}"]
            lines += [f"SPP {letters[0]}{a}*{letters[1]}{others[0]}"]
        if circuit.num_measurements:
            lines += [f"C{letters[0]} rec[-{choice.randint(1, circuit.num_measurements)}] {a}"] * 2
        step = stim.Circuit(choice.choice(lines))
        circuit += step * choice.choice([1, 1, 1, 2])
    for qubit in range(k):
        circuit.append(choice.choice(["M", "M", "MX", "MY"]), [qubit])
    for index in range(count := circuit.num_measurements):
        circuit.append("OBSERVABLE_INCLUDE", [stim.target_rec(index - count)], index)
    return circuit


def observables(circuit, shots=200):
    """Their values themselves, where stim's own samplers give the difference from a reference."""
    results = circuit.compile_sampler(seed=1).sample(shots)
    converter = circuit.compile_m2d_converter(skip_reference_sample=True)
    return converter.convert(measurements=results, separate_observables=True)[1].astype(np.uint8)


def assert_same_outcomes(logical, physical):
    """Those of a Clifford circuit are uniform on an affine space, which 200 shots span."""
    ours, theirs = observables(physical), observables(logical)
    ranks = [gf2.rank(rows ^ rows[0]) for rows in (ours, theirs, np.vstack([ours, theirs]))]
    assert len(set(ranks)) == 1
    assert not physical.compile_detector_sampler().sample(20).any()


@pytest.mark.filterwarnings("ignore::tdn.MeasurementWarning")
@pytest.mark.parametrize("seed", quick_first(range(25), 1))
@pytest.mark.parametrize("name", BLOCKS)
def test_a_random_circuit_has_the_same_outcomes(name, seed):
    logical = random_circuit(sum(block.k for block in BLOCKS[name]), seed)
    assert_same_outcomes(logical, tdn.encode(logical, BLOCKS[name], threads=1))
