"""What is read off a circuit: its rounds and its noise."""

import pytest
import stim
from support import TORIC, WEN, generated

import decoders
from decoders.circuits import text


@pytest.mark.parametrize("rounds", [1, 2, 3])
def test_ideal_measurements_at_the_ends_are_no_rounds(rounds):
    repeated = f"MPP Z0*Z1\nREPEAT {rounds} {{\nX_ERROR(0.1) 0\nMPP Z0*Z1\n}}"
    circuits = [
        decoders.memory_circuit(b, 0.01, rounds=rounds) for b in (WEN.on(2, 2), TORIC.on(2, 2))
    ]
    circuits += [stim.Circuit(repeated), generated("repetition_code:memory", 3, rounds, 0.01)]
    assert set(map(text.count_rounds, circuits)) == {rounds}


def test_every_probability_is_scaled_and_no_coordinate():
    def circuit(p):
        noise = f"MPAD({p}) 1\nMZZ({p}) 0 1\nHERALDED_ERASE({p}) 0\nPAULI_CHANNEL_1({p}, 0, {p}) 0"
        return stim.Circuit(f"{noise}\nDETECTOR(0.5) rec[-1]\nOBSERVABLE_INCLUDE(1) rec[-2]")

    assert text.with_noise_scaled(circuit(0.125), 0.5) == circuit(0.0625)
    assert text.typical_rate(stim.Circuit("MPAD(0.25) 0")) == 0.25
