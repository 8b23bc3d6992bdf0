"""Matching and belief-propagation decoders for the codes of `tdn` and for stim circuits."""

from typing import TYPE_CHECKING

from tdn import __version__ as __version__
from tdn.interface import lazy_names

if TYPE_CHECKING:
    from decoders.circuits.lossy_sampler import sample_with_loss as sample_with_loss
    from decoders.circuits.measurement import measurement_circuit as measurement_circuit
    from decoders.circuits.memory import memory_circuit as memory_circuit
    from decoders.decoder import Decoder as Decoder
    from decoders.decoder import Detail as Detail
    from decoders.experiments.curves import plot_results as plot_results
    from decoders.experiments.exhaustion import exhaust as exhaust
    from decoders.experiments.rare.estimates import Estimate as Estimate
    from decoders.experiments.rare.estimation import estimate as estimate
    from decoders.experiments.result_files import read_results as read_results
    from decoders.experiments.results import Result as Result
    from decoders.experiments.simulation import simulate as simulate
    from decoders.experiments.thresholds.finding import threshold as threshold
    from decoders.experiments.thresholds.value import Threshold as Threshold
    from decoders.methods.table import METHODS as METHODS
    from decoders.model.error_model import ErrorModel as ErrorModel
    from decoders.presets import UndecidedLogicalsWarning as UndecidedLogicalsWarning
    from decoders.presets import build as build
    from decoders.presets import from_dem as from_dem
    from decoders.sinter_plugin import sinter_decoders as sinter_decoders
    from decoders.sinter_plugin import sinter_efforts as sinter_efforts
    from decoders.stream import Stream as Stream
else:
    __getattr__, __dir__, __all__ = lazy_names(__name__)
