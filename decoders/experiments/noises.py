"""The noise of an experiment, which is a name or a `NoiseModel`, and what results say of it."""

import json
from typing import Any

import tdn
from decoders.names import CIRCUIT_NOISES, NOISES
from tdn.interface import as_noise, definition_of, label_of

# Every row of a result file repeats the model, so a longer table has only its digest there.
_LONGEST_TABLE = 20_000
Noise = str | tdn.NoiseModel


def read_noise(value: Any) -> Noise:
    """Return a model, the one in a file, or a name as results record it."""
    noise: Noise = as_noise(value, (*NOISES, *CIRCUIT_NOISES))
    return CIRCUIT_NOISES.get(noise, noise) if isinstance(noise, str) else noise


def is_of_circuits(noise: Noise) -> bool:
    """Return whether it is the noise of a circuit, and not that of a code."""
    return noise not in NOISES


def about_noise(noise: Noise) -> dict[str, Any]:
    """Return its name, and for a model its rates in units of p."""
    if isinstance(noise, str):
        return {"noise": noise}
    rates = definition_of(noise, noise.p)
    if len(json.dumps(rates)) > _LONGEST_TABLE:
        rates = {key: rate for key, rate in rates.items() if not isinstance(rate, dict)}
    return {"noise": label_of(noise), "noise_model": rates}
