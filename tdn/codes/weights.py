"""How many qubits a code's checks have, and how many checks its qubits."""

from tdn.codes.block import CodeBlock
from tdn.codes.finite_checks import FiniteChecks
from tdn.ring.gf2 import Sparse


def supports(block: FiniteChecks) -> Sparse:
    """Return the matrix of checks by qubits, with an entry wherever a check acts."""
    return block.stabilizers[:, : block.n] + block.stabilizers[:, block.n :]


def heaviest_check(block: CodeBlock) -> int:
    return int(supports(block).getnnz(axis=1).max(initial=0))


def most_checks(block: CodeBlock) -> int:
    """Return the most checks on one qubit."""
    return int(supports(block).getnnz(axis=0).max())
