"""The commands that make one stim circuit of another: noise, compile, detectors and encode."""

import argparse
from dataclasses import replace

import stim

import tdn
from tdn.circuits.detectors.adding import annotated, left_out_text
from tdn.circuits.hardware import hardware_of
from tdn.circuits.noise_model import definition_of
from tdn.cli.common import choose_code, emit_circuit, require_writable
from tdn.files.stim_files import read_stim
from tdn.files.text import read_text
from tdn.limits import MAX_FILE_BYTES
from tdn.support.notices import notify

_CHANGES = "bias", "erasure", "loss"
_PASSED_ON = "rounds", "code_rounds", "seconds", "seed", "threads"


def noise(args: argparse.Namespace) -> None:
    """Add the noise of a model to a clean circuit."""
    require_writable(args.out, None)
    require_writable(args.save, None)
    is_table_alone = args.table and args.noise is None and args.p is None
    model = (
        tdn.NoiseModel() if is_table_alone else hardware_of(args.noise or "uniform", args.p).noise
    )
    assert model
    changes = {key: value for key in _CHANGES if (value := vars(args)[key]) is not None}
    if changes:
        model = replace(model, **changes, name=None)
    if args.table:
        model = model.with_table(args.table)
    noisy = model.apply(read_stim(args.circuit, stim.Circuit))
    if args.save:
        model.save(args.save)
    emit_circuit(args, noisy, {"noise": definition_of(model)}, repr(model))


def compile(args: argparse.Namespace) -> None:
    """Compile a clean circuit to one two-qubit gate."""
    require_writable(args.out, None)
    given = read_stim(args.circuit, stim.Circuit)
    found = tdn.to_gates(given, args.gates, bases=args.bases)
    report = f"{found.num_ticks:,} ticks, from {given.num_ticks:,}"
    emit_circuit(args, found, {"ticks": found.num_ticks}, report)


def detectors(args: argparse.Namespace) -> None:
    """Add the detectors that a circuit lacks."""
    require_writable(args.out, None)
    given = read_stim(args.circuit, stim.Circuit)
    found = annotated(given, args.nonlocal_too)
    if found.left_out:
        notify(left_out_text(found.left_out), tdn.DetectorWarning)
    data = {"added": found.added, "kept": given.num_detectors, "left_out": found.left_out}
    report = f"Detectors: {found.added:,} added to its {given.num_detectors:,}"
    emit_circuit(args, found.circuit, data, report)


def encode(args: argparse.Namespace) -> None:
    """Encode a logical circuit on some blocks."""
    require_writable(args.out, None)
    blocks = [choose_code(args, text).block() for text in args.code or [None]]
    options = {name: getattr(args, name) for name in _PASSED_ON}
    text = read_text(args.circuit, MAX_FILE_BYTES)
    found = tdn.encoding(text, blocks, **options, progress=True)
    measurements = [
        {"operator": each.operator, "graph": each.graph, "rounds": each.rounds}
        | {"lower": each.distance.lower, "upper": each.distance.upper}
        for each in found.measurements
    ]
    data = {"qubits": found.qubits, "steps": found.steps, "measurements": measurements}
    emit_circuit(args, found.circuit, {**data, "read_out": found.read_out}, repr(found))
