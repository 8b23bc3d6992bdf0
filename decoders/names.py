"""The names of the noise models. Kept apart so that `--help` imports nothing heavy."""

from tdn.interface import Default

NOISES = ("bit-flip", "phase-flip", "depolarizing", "phenomenological")
# As a default, bit flips give way to depolarizing noise for a code that is not CSS.
DEFAULT_NOISE = Default("bit-flip")
# The names of each noise of a memory circuit, with the one that results record.
CIRCUIT_NOISES = {"circuit": "circuit", "uniform": "circuit", "si1000": "si1000", "em3": "em3"}
# As a default, it gives way to no noise at all if there is no p.
DEFAULT_CIRCUIT_NOISE = Default("uniform")
