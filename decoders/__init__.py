"""Matching and belief-propagation decoders for the codes of `tdn` and for stim circuits."""

from typing import TYPE_CHECKING

from tdn._lazy import lazy_names

if TYPE_CHECKING:
    from decoders.circuits.memory import memory_circuit
    from decoders.decoder import Decoder
    from decoders.experiments.exhaustion import exhaust
    from decoders.experiments.simulation import simulate
    from decoders.model.error_model import ErrorModel
    from decoders.presets import METHODS, build, from_dem
    from decoders.sinter_plugin import sinter_decoders
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "circuits.memory": "memory_circuit",
            "decoder": "Decoder",
            "experiments.exhaustion": "exhaust",
            "experiments.simulation": "simulate",
            "model.error_model": "ErrorModel",
            "presets": "METHODS build from_dem",
            "sinter_plugin": "sinter_decoders",
        },
    )

__version__ = "0.1.0"
__all__ = [
    "Decoder",
    "ErrorModel",
    "METHODS",
    "build",
    "exhaust",
    "from_dem",
    "memory_circuit",
    "simulate",
    "sinter_decoders",
]


def __dir__() -> list[str]:
    return __all__
