"""All that `decoders` may take from `tdn` besides its public names. `make lint` checks that.

These names are not public: the two packages are released together and change them together.
"""

from typing import TYPE_CHECKING

from tdn.support.lazy import lazy_names

if TYPE_CHECKING:
    from tdn.automorphisms.translations import translations_of
    from tdn.circuits.atoms import Atoms, Life, Spot, Use
    from tdn.circuits.hardware import as_noise, hardware_of
    from tdn.circuits.loss import has_loss, is_loss_mark, with_loss
    from tdn.circuits.noise_model import definition_of, label_of, largest_rate
    from tdn.circuits.operations import (
        ANNOTATION,
        MEASUREMENT,
        PAIR_GATE,
        PRODUCT,
        ROTATION,
        Operation,
        has_noise,
    )
    from tdn.cli.common import (
        CIRCUIT_NOISE_HELP,
        Parser,
        add_command,
        add_workers,
        choose_code,
        emit,
        emit_circuit,
        flagged_code,
        list_by_task,
        run,
        table,
    )
    from tdn.codes.finite_checks import Finite, FiniteChecks
    from tdn.codes.given import as_block, as_finite, as_finite_checks, block_of_any_kind
    from tdn.codes.torus import shortest_basis
    from tdn.distance.circuits.counting import circuit_logicals, pure_logicals
    from tdn.distance.circuits.model import CircuitFaults
    from tdn.distance.circuits.proof import circuit_bounds
    from tdn.distance.finding import quick_bounds
    from tdn.dynamics.circuits import gauge_memory, way_to_measure
    from tdn.faults import channels
    from tdn.faults.bases import first_basis
    from tdn.faults.dem import Edge, read_dem
    from tdn.faults.gauges import eliminate_gauges
    from tdn.faults.priors import costs_of, log_odds_against, odd_probability
    from tdn.faults.stim_models import analyzed, error_model, exact_text, unrolled
    from tdn.faults.system import FaultSystem
    from tdn.files.measurement_file import is_measurement_file
    from tdn.files.schedule_file import any_schedule, as_schedule
    from tdn.files.stim_files import is_circuit_file, read_stim
    from tdn.files.text import decoded, read_bytes, read_text, wide_encoding
    from tdn.files.writing import written_whole
    from tdn.limits import MAX_DETECTORS
    from tdn.logical.basis import observable_names
    from tdn.morphing.value import experiment_of
    from tdn.plots.canvas import PALETTE, literal, picture_format, save_figure
    from tdn.prover.distinct_sets import sums_over
    from tdn.prover.witness import WitnessSearch
    from tdn.ring import gf2
    from tdn.ring.gf2 import Bits, Floats, Ints, Sparse
    from tdn.ring.laurent import Site
    from tdn.schedules.advice import shortcoming
    from tdn.schedules.gates import Timetable
    from tdn.schedules.memory import memory_experiment
    from tdn.schedules.named import IBM_ORDER
    from tdn.support.apart import meanwhile
    from tdn.support.appending import append_text, flush_to_disk, lock_file, stored_bytes
    from tdn.support.arguments import (
        Default,
        choose,
        described,
        file_path,
        instance,
        shorten,
        thread_count,
        whole,
    )
    from tdn.support.bits import bit, has, lowest, pack, toggle, without_lowest
    from tdn.support.clock import STOPWATCH, Clock, budgeted, heed_limit, time_limit
    from tdn.support.jit import (
        cache_folder,
        copy_into,
        inlined,
        kernel,
        lean_kernel,
        specialised,
        subkernel,
        variable,
        would_compile,
    )
    from tdn.support.notices import notify
    from tdn.support.progress import progress_bar
    from tdn.support.references import by_reference
    from tdn.support.threads import on_threads
    from tdn.support.values import ByValue, same
    from tdn.support.workers import IN_PROCESS, Pool, open_pool
    from tdn.surgery.experiment import OUTCOME_TAG, measurement_experiment
    from tdn.surgery.measurement import parts_of
    from tdn.symmetry.covers import covers_of, cylinder_covers, logicals_beyond_cuts
    from tdn.symmetry.edges import BOUNDARY, pairings
else:
    __getattr__, __dir__, __all__ = lazy_names(__name__)
