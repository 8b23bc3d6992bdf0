"""Anyon theories, symmetries and logicals of two-dimensional translation-invariant codes."""

from typing import TYPE_CHECKING

from tdn.support.lazy import lazy_names

if TYPE_CHECKING:
    from tdn import plots as plots
    from tdn import strategies as strategies
    from tdn.anyons.decoupled import DecoupledBasis as DecoupledBasis
    from tdn.anyons.equivalence import Equivalence as Equivalence
    from tdn.anyons.equivalence import equivalent as equivalent
    from tdn.anyons.sizes import torus_sizes as torus_sizes
    from tdn.anyons.smatrix import LatticeSMatrix as LatticeSMatrix
    from tdn.anyons.smatrix import lattice_smatrix as lattice_smatrix
    from tdn.anyons.theory import AnyonTheory as AnyonTheory
    from tdn.automorphisms.sameness import same_code as same_code
    from tdn.circuits.detectors.adding import add_detectors as add_detectors
    from tdn.circuits.native import to_gates as to_gates
    from tdn.circuits.noise_model import NoiseModel as NoiseModel
    from tdn.codes.block import CodeBlock as CodeBlock
    from tdn.codes.catalog import named as named
    from tdn.codes.catalog import names as names
    from tdn.codes.code import Code as Code
    from tdn.codes.finite import FiniteCode as FiniteCode
    from tdn.codes.makers import bicycle as bicycle
    from tdn.codes.makers import css as css
    from tdn.codes.makers import stabilizer as stabilizer
    from tdn.codes.matrix_code import MatrixCode as MatrixCode
    from tdn.codes.matrix_code import from_matrices as from_matrices
    from tdn.codes.patch import Patch as Patch
    from tdn.codes.pauli import Pauli as Pauli
    from tdn.codes.torus import Torus as Torus
    from tdn.codes.transforms import coarse_grain as coarse_grain
    from tdn.codes.transforms import compactify as compactify
    from tdn.codes.transforms import direct_sum as direct_sum
    from tdn.decoupling.gates import Gate as Gate
    from tdn.decoupling.result import Decoupling as Decoupling
    from tdn.design.best import best_codes as best_codes
    from tdn.design.front import FoundCode as FoundCode
    from tdn.design.front import Front as Front
    from tdn.design.searching import search as search
    from tdn.distance.circuits.distance import CircuitDistance as CircuitDistance
    from tdn.distance.circuits.distance import circuit_distance as circuit_distance
    from tdn.distance.circuits.listing import LogicalSets as LogicalSets
    from tdn.distance.value import Distance as Distance
    from tdn.errors import DetectorWarning as DetectorWarning
    from tdn.errors import InputError as InputError
    from tdn.errors import LimitError as LimitError
    from tdn.errors import MeasurementWarning as MeasurementWarning
    from tdn.errors import NotTopologicalError as NotTopologicalError
    from tdn.errors import ReadingWarning as ReadingWarning
    from tdn.errors import ScheduleWarning as ScheduleWarning
    from tdn.errors import TdnError as TdnError
    from tdn.explorer.page import Explorer as Explorer
    from tdn.explorer.page import explore as explore
    from tdn.files.code_file import save as save
    from tdn.files.export import export as export
    from tdn.files.loading import load as load
    from tdn.files.measurement_file import load_measurement as load_measurement
    from tdn.files.noise_file import load_noise as load_noise
    from tdn.files.peers import from_qldpc as from_qldpc
    from tdn.files.peers import to_qldpc as to_qldpc
    from tdn.files.schedule_file import load_schedule as load_schedule
    from tdn.lifting.lift import Lift as Lift
    from tdn.lifting.lift import lift as lift
    from tdn.logical.basis import LogicalBasis as LogicalBasis
    from tdn.logical.gate import LogicalGate as LogicalGate
    from tdn.logical.gates import LogicalGates as LogicalGates
    from tdn.logical.listing import LogicalList as LogicalList
    from tdn.planar.best import best_patches as best_patches
    from tdn.planar.boundaries import Boundaries as Boundaries
    from tdn.planar.boundaries import Boundary as Boundary
    from tdn.planar.boundaries import Edge as Edge
    from tdn.planar.boundaries import boundaries as boundaries
    from tdn.planar.patch import ShapedPatch as ShapedPatch
    from tdn.planar.patch import shaped_patch as shaped_patch
    from tdn.planar.shape import Shape as Shape
    from tdn.planar.sliding import SlidingGate as SlidingGate
    from tdn.planar.sliding import slide as slide
    from tdn.planar.walls import DomainWall as DomainWall
    from tdn.planar.walls import DomainWalls as DomainWalls
    from tdn.planar.walls import domain_walls as domain_walls
    from tdn.programs.encoding import EncodedMeasurement as EncodedMeasurement
    from tdn.programs.encoding import Encoding as Encoding
    from tdn.programs.encoding import encode as encode
    from tdn.programs.encoding import encoding as encoding
    from tdn.ring.gf2 import smith_normal_form as smith_normal_form
    from tdn.ring.laurent import Laurent as Laurent
    from tdn.ring.laurent import poly as poly
    from tdn.ring.matrix import LaurentMatrix as LaurentMatrix
    from tdn.schedules.best import best_schedule as best_schedule
    from tdn.schedules.named import named_schedule as named_schedule
    from tdn.schedules.schedule import Schedule as Schedule
    from tdn.shrinking.shrink import shrink as shrink
    from tdn.shrinking.smallest import smallest_patch as smallest_patch
    from tdn.surgery.gauging import measure_logical as measure_logical
    from tdn.surgery.measurement import Measurement as Measurement
    from tdn.surgery.reach import Reach as Reach
    from tdn.symmetry.cylinder import CylinderLogical as CylinderLogical
    from tdn.symmetry.cylinder import cut_symmetry as cut_symmetry
    from tdn.symmetry.cylinder import cylinder_logicals as cylinder_logicals
    from tdn.symmetry.graph import GraphMaker as GraphMaker
    from tdn.symmetry.graph import SymmetryGraph as SymmetryGraph
    from tdn.symmetry.graph import double_cover as double_cover
    from tdn.symmetry.graph import symmetry_graph as symmetry_graph
    from tdn.symmetry.orbits import Translations as Translations
    from tdn.symmetry.product import ProductSymmetry as ProductSymmetry
    from tdn.symmetry.product import geometric_sum as geometric_sum
    from tdn.symmetry.product import product_symmetry as product_symmetry
    from tdn.symmetry.product import product_symmetry_tori as product_symmetry_tori
    from tdn.symmetry.search import find_symmetries as find_symmetries
    from tdn.symmetry.search import light_symmetries as light_symmetries
else:
    __getattr__, __dir__, __all__ = lazy_names(__name__)

__version__ = "0.4.0"
