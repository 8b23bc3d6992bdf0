"""The names of methods and noise models. Kept apart so that `--help` imports nothing heavy."""

_PLAIN = ("symatch", "simplex", "lr-symatch", "lr-simplex")
METHODS = ("auto", *_PLAIN, *(f"bp-{name}" for name in _PLAIN), "correlated", "bposd")
NOISES = ("bit-flip", "phase-flip", "depolarizing", "phenomenological")
# Each noise model of `simulate` that is a memory circuit, with its name in `memory_circuit`.
CIRCUIT_NOISES = {"circuit": "uniform", "si1000": "si1000"}
