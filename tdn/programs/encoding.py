"""`encode`, and the report that comes with it."""

from dataclasses import dataclass
from typing import Any

import stim

from tdn.circuits.hardware import Hardware
from tdn.codes.block import CodeBlock
from tdn.codes.given import as_block
from tdn.distance.finding import require_logicals
from tdn.distance.value import Distance
from tdn.errors import InputError
from tdn.logical.basis import named_basis
from tdn.paulis import as_text
from tdn.programs.assembly import Assembly
from tdn.programs.graphs import Graphs, Use
from tdn.programs.plan import Plan
from tdn.programs.reading import logical_operations
from tdn.support.arguments import budget, optional_limit, shorten, whole
from tdn.support.legible import legible
from tdn.support.workers import core_count
from tdn.surgery.gauging import measure_logical
from tdn.surgery.measurement import Measurement, parts_of
from tdn.tuning import SURGERY


@dataclass(frozen=True)
class EncodedMeasurement:
    """One surgery of an `Encoding`, which measures an `operator` for so many `rounds`.

    The operator is text in the blocks' logical qubits, as it is after all gates are tracked.
    `graph` is the number of the one among the encoding's `graphs` that it uses, perhaps shifted.
    `distance` is that graph's `dressed_distance`.
    """

    operator: str
    graph: int
    rounds: int
    distance: Distance


@dataclass(frozen=True, repr=False, eq=False)
class Encoding:
    """A logical circuit as the physical `circuit` that `tdn.encoding` made of it.

    `measurements` has an `EncodedMeasurement` for each surgery, and `graphs` each different
    `Measurement` that they use. `read_out` has the operators that the last step gives without one.
    """

    circuit: stim.Circuit
    measurements: tuple[EncodedMeasurement, ...]
    graphs: tuple[Measurement, ...]
    read_out: tuple[str, ...]

    @property
    def qubits(self) -> int:
        """The number of physical qubits, ancillas included."""
        return int(self.circuit.num_qubits)

    @property
    def steps(self) -> int:
        """The number of time steps, from the first reset to the readout."""
        return int(self.circuit.num_ticks) + 1

    def __repr__(self) -> str:
        lines = [f"a circuit of {self.qubits:,} qubits and {self.steps:,} steps"]
        lines += [
            f"  {each.operator} by graph {each.graph} in {each.rounds} rounds: {each.distance}"
            for each in self.measurements
        ]
        if self.read_out:
            lines.append(f"  {shorten(', '.join(self.read_out))} from the readout")
        return legible("\n".join(lines))


def encode(logical_circuit: stim.Circuit | str, blocks: Any, **options: Any) -> stim.Circuit:
    """Return the noiseless physical circuit that runs a Clifford circuit on logical qubits.

    It has the logical circuit's observables and detectors. `tdn.encoding` takes the same
    arguments, explains them, and also reports the qubits, the steps and each distance.

    >>> import tdn
    >>> from tdn import encode
    >>> bell = "H 0\\nCX 0 1\\nMXX 0 1\\nOBSERVABLE_INCLUDE(0) rec[-1]"
    >>> encode(bell, tdn.named("toric").on(3, 3)).num_observables
    1
    """
    return encoding(logical_circuit, blocks, **options).circuit


def encoding(
    logical_circuit: stim.Circuit | str,
    blocks: Any,
    *,
    rounds: int | None = None,
    code_rounds: int = 2,
    seconds: float = 60.0,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
) -> Encoding:
    """Return the `Encoding` of a Clifford circuit on the logical qubits of some blocks.

    Gates are tracked in software, and measurements are made by surgery. A single qubit's last
    measurement comes from the readout of its blocks instead, if their bases allow that. A CSS
    block is prepared and read out qubit by qubit, and any other without noise.

    Args:
        logical_circuit: a `stim.Circuit` without noise, or its text. An `InputError` names any
            gate that is not Clifford.
        blocks: a finite code, or a list of them. Their logical qubits are numbered on, one block
            after another, in the basis of `measure_logical`.
        rounds: of each merged code. The default is the distance of its blocks.
        code_rounds: of the blocks alone, before and after each surgery. A measurement that
            mixes X and Z has `rounds` of those between it and either end of the program.
        seconds: for the search of each graph.

    >>> import tdn
    >>> from tdn import encoding
    >>> encoding("MPP X0\\nM 1", tdn.named("toric").on(3, 3))
    a circuit of 42 qubits and 50 steps
      X0 by graph 0 in 3 rounds: d = 3
      Z1 from the readout
    """
    rounds = optional_limit(rounds, "the number of rounds")
    code_rounds, seconds = whole(code_rounds, "code_rounds", 1), budget(seconds)
    seed, threads = whole(seed, "the seed", 0), core_count(threads, "threads")
    given = _given_blocks(blocks)
    operations = logical_operations(logical_circuit, sum(block.k for block in given))
    share = seconds * SURGERY.set_up_share
    named = {block: block.with_logicals(named_basis(block, share)) for block in set(given)}
    plan = Plan(operations, [named[block] for block in given])

    def find(involved: list[CodeBlock], text: str) -> Measurement:
        return measure_logical(
            involved, text, seconds, seed=seed, threads=threads, progress=progress
        )

    graphs, requests = Graphs(plan.blocks, find), plan.tracker.requests
    uses = {n: graphs.use_for(plan.parts_of(requests[n].logical)) for n in plan.by_surgery}
    counts = {number: rounds or _usual_rounds(use) for number, use in uses.items()}
    circuit = Hardware().circuit(list(Assembly(plan, uses, counts, code_rounds).pieces()))
    texts = [as_text(request.logical, "*") for request in requests]
    measurements = (
        EncodedMeasurement(texts[n], use.number, counts[n], use.graph.measurement.dressed_distance)
        for n, use in uses.items()
    )
    found = tuple(graph.measurement for graph in graphs.found)
    return Encoding(circuit, tuple(measurements), found, tuple(texts[n] for n in plan.by_readout))


def _given_blocks(blocks: Any) -> list[CodeBlock]:
    given = list(map(as_block, blocks if isinstance(blocks, list | tuple) else [blocks]))
    if not given:
        raise InputError("give at least one block, such as tdn.named('gross')")
    for block in given:
        require_logicals(block, "logical qubit for a circuit")
    return given


def _usual_rounds(use: Use) -> int:
    (_, distance), _ = parts_of(use.graph.measurement)
    return distance
