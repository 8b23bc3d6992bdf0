"""Anyon theories, symmetries and logicals of two-dimensional translation-invariant codes."""

from typing import TYPE_CHECKING

from tdn.support.lazy import lazy_names

if TYPE_CHECKING:
    from tdn import plots as plots
    from tdn.anyons.decoupled import DecoupledBasis
    from tdn.anyons.equivalence import Equivalence, equivalent
    from tdn.anyons.sizes import torus_sizes
    from tdn.anyons.smatrix import LatticeSMatrix, lattice_smatrix
    from tdn.anyons.theory import AnyonTheory
    from tdn.codes.block import CodeBlock
    from tdn.codes.catalog import named, names
    from tdn.codes.code import Code
    from tdn.codes.finite import FiniteCode
    from tdn.codes.makers import bicycle, css, stabilizer
    from tdn.codes.matrix_code import MatrixCode, from_matrices
    from tdn.codes.patch import Patch
    from tdn.codes.pauli import Pauli
    from tdn.codes.torus import Torus
    from tdn.codes.transforms import coarse_grain, compactify, direct_sum
    from tdn.decoupling.gates import Gate
    from tdn.decoupling.result import Decoupling
    from tdn.design.best import best_codes
    from tdn.design.front import FoundCode, Front
    from tdn.design.searching import search
    from tdn.distance.value import Distance
    from tdn.errors import InputError, LimitError, NotTopologicalError, ReadingWarning, TdnError
    from tdn.files.code_file import load, save
    from tdn.files.export import export
    from tdn.files.peers import from_qldpc, to_qldpc
    from tdn.lifting.lift import Lift, lift
    from tdn.logical.basis import LogicalBasis
    from tdn.logical.gate import LogicalGate
    from tdn.logical.gates import LogicalGates
    from tdn.logical.listing import LogicalList
    from tdn.ring.gf2 import smith_normal_form
    from tdn.ring.laurent import Laurent, poly
    from tdn.ring.matrix import LaurentMatrix
    from tdn.symmetry.cylinder import CylinderLogical, cut_symmetry, cylinder_logicals
    from tdn.symmetry.graph import GraphMaker, SymmetryGraph, double_cover, symmetry_graph
    from tdn.symmetry.orbits import Translations
    from tdn.symmetry.product import (
        ProductSymmetry,
        geometric_sum,
        product_symmetry,
        product_symmetry_tori,
    )
    from tdn.symmetry.search import find_symmetries, light_symmetries
else:
    __getattr__ = lazy_names(__name__)

__version__ = "0.3.0"
__all__ = [
    "AnyonTheory",
    "Code",
    "CodeBlock",
    "CylinderLogical",
    "DecoupledBasis",
    "Decoupling",
    "Distance",
    "Equivalence",
    "FiniteCode",
    "FoundCode",
    "Front",
    "Gate",
    "GraphMaker",
    "InputError",
    "LatticeSMatrix",
    "Laurent",
    "LaurentMatrix",
    "Lift",
    "LimitError",
    "LogicalBasis",
    "LogicalGate",
    "LogicalGates",
    "LogicalList",
    "MatrixCode",
    "NotTopologicalError",
    "Patch",
    "Pauli",
    "ProductSymmetry",
    "ReadingWarning",
    "SymmetryGraph",
    "TdnError",
    "Torus",
    "Translations",
    "best_codes",
    "bicycle",
    "coarse_grain",
    "compactify",
    "css",
    "cut_symmetry",
    "cylinder_logicals",
    "direct_sum",
    "double_cover",
    "equivalent",
    "export",
    "find_symmetries",
    "from_matrices",
    "from_qldpc",
    "geometric_sum",
    "lattice_smatrix",
    "lift",
    "light_symmetries",
    "load",
    "named",
    "names",
    "poly",
    "product_symmetry",
    "product_symmetry_tori",
    "save",
    "search",
    "smith_normal_form",
    "stabilizer",
    "symmetry_graph",
    "to_qldpc",
    "torus_sizes",
]


def __dir__() -> list[str]:
    return [*__all__, "plots"]
