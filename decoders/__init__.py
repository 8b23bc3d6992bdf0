"""Matching and belief-propagation decoders for the codes of `tdn` and for stim circuits."""

from typing import TYPE_CHECKING

from tdn import __version__ as __version__
from tdn.interface import lazy_names

if TYPE_CHECKING:
    from decoders.circuits.memory import memory_circuit
    from decoders.decoder import Decoder, Detail
    from decoders.experiments.curves import plot_results
    from decoders.experiments.exhaustion import exhaust
    from decoders.experiments.rare.estimates import Estimate
    from decoders.experiments.rare.estimation import estimate
    from decoders.experiments.result_files import read_results
    from decoders.experiments.results import Result
    from decoders.experiments.simulation import simulate
    from decoders.methods.table import METHODS
    from decoders.model.error_model import ErrorModel
    from decoders.presets import UndecidedLogicalsWarning, build, from_dem
    from decoders.sinter_plugin import sinter_decoders, sinter_efforts
    from decoders.stream import Stream
else:
    __getattr__ = lazy_names(__name__)

__all__ = [
    "METHODS",
    "Decoder",
    "Detail",
    "ErrorModel",
    "Estimate",
    "Result",
    "Stream",
    "UndecidedLogicalsWarning",
    "build",
    "estimate",
    "exhaust",
    "from_dem",
    "memory_circuit",
    "plot_results",
    "read_results",
    "simulate",
    "sinter_decoders",
    "sinter_efforts",
]


def __dir__() -> list[str]:
    return __all__
