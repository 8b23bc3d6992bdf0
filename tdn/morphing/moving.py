"""A morphing circuit for another way to write its code."""

from typing import Any

import numpy as np

from tdn.automorphisms.sameness import same_code
from tdn.circuits.composer import written
from tdn.circuits.operations import Operation, each_operation, operations_of
from tdn.codes.block import CodeBlock
from tdn.errors import InputError
from tdn.morphing.checks import operators_of
from tdn.morphing.value import Morphing, css_block


def morphing_on(block: Any, morphing: Morphing) -> Morphing:
    """Return it for the same checks, with the qubits in the block's order."""
    block, theirs, order = css_block(block), morphing.block, None
    if block.n == theirs.n and {*operators_of(block.gauges)} == {*operators_of(theirs.gauges)}:
        order = np.arange(block.n)
    elif isinstance(block, CodeBlock) and isinstance(theirs, CodeBlock):
        order = same_code(theirs, block)
    if order is None:
        raise InputError(
            f"this is a morphing circuit of {theirs.label}, whose checks are not those of "
            f"{block.label}"
        )
    numbers = np.argsort(order).tolist()

    def moved(operation: Operation) -> Operation:
        return operation._replace(targets=[numbers[qubit] for qubit in operation.targets])

    rounds = (each_operation(operations_of(circuit)) for circuit in morphing.rounds)
    dead = [numbers[qubit] for qubit in morphing.dead]
    return Morphing(block, [written(list(map(moved, own))) for own in rounds], dead=dead)
