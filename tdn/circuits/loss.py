"""The marks of where a circuit may lose an atom.

stim has no instruction for that, but it keeps a tagged `I_ERROR` and does nothing with it.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import stim

from tdn.circuits.composer import written
from tdn.circuits.noise_model import checked_rate
from tdn.circuits.operations import (
    NOISELESS,
    PAIR_GATE,
    PRODUCT,
    ROTATION,
    Operation,
    Operations,
    Repeat,
    disjoint_runs,
    operations_of,
    qubits_in,
)
from tdn.errors import InputError

LOSS = "loss"
_MARK = re.compile(rf"^ *I_ERROR\[{LOSS}\]", re.MULTILINE)


def loss_mark(qubits: Sequence[int], rate: float) -> Operation:
    """Return the instruction at which each of these qubits is lost at this rate."""
    return Operation("I_ERROR", list(qubits), (rate,), LOSS)


def is_loss_mark(operation: Operation) -> bool:
    """Return whether an instruction is such a mark."""
    return operation.name == "I_ERROR" and operation.tag == LOSS


def has_loss(circuit: Any) -> bool:
    """Return whether it is a circuit with any such mark."""
    return isinstance(circuit, stim.Circuit) and bool(_MARK.search(str(circuit)))


def endangered(operation: Operation) -> list[int]:
    """Return the qubits that an instruction brings together with another, and so may lose."""
    if operation.kind not in (PAIR_GATE, PRODUCT, ROTATION) or operation.tag == NOISELESS:
        return []
    groups = (dict.fromkeys(qubits_in(group)) for group in operation.groups)
    return [qubit for group in groups if len(group) > 1 for qubit in group]


def with_loss(circuit: stim.Circuit, loss: Any) -> stim.Circuit:
    """Return a circuit, with or without noise, that is marked before each two-qubit operation.

    With None for the rate, it is returned as it is.
    """
    if loss is None:
        return circuit
    rate, operations = checked_rate(loss, "the loss"), operations_of(circuit)
    if has_loss(circuit):
        raise InputError("the circuit has its own rates of loss, so it takes no other")

    def marked(operations: Operations) -> Iterator[Operation | Repeat]:
        for each in operations:
            if isinstance(each, Repeat):
                yield each._replace(body=list(marked(each.body)))
                continue
            for run in disjoint_runs(each) if endangered(each) else [each]:
                if qubits := endangered(run):
                    yield loss_mark(qubits, rate)
                yield run

    return written(list(marked(operations)))
