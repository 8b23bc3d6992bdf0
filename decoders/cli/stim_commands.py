"""`tdn-decode circuit` and `predict`."""

import argparse
import sys
from contextlib import ExitStack
from typing import Any, BinaryIO

import stim

import decoders
import tdn
from decoders.cli.flags import settings_of
from decoders.cli.runs import source_of
from decoders.decoder import Decoder
from decoders.model.shots import ShotError
from decoders.shot_files import LostRows, encode_flips, read_priors, read_shots
from tdn import InputError, TdnError
from tdn.interface import Bits, emit_circuit, has_loss, notify, read_stim, with_loss, written_whole

_PASSED_ON = "rounds", "basis", "noise", "schedule", "gates"


def circuit(args: argparse.Namespace) -> None:
    options = {name: getattr(args, name) for name in _PASSED_ON}
    source = source_of(args, args.code)
    if args.measure is not None:
        if isinstance(source, tdn.Measurement):
            raise InputError(f"{args.code} is a measurement already, so it takes no --measure")
        source = tdn.measure_logical(source, args.measure, progress=True)
    if isinstance(source, tdn.Measurement):
        options["schedule"] = args.schedule or "best"
        found = decoders.measurement_circuit(source, args.p, **options)
    else:
        found = decoders.memory_circuit(source, args.p, **options)
    emit_circuit(args, with_loss(found, args.loss), {})


def predict(args: argparse.Namespace) -> None:
    path, name = args.dem or args.circuit, args.source or "standard input"
    model = _model_of(args)
    if not model.num_detectors:
        raise InputError(f"{path} has no detectors, so there is nothing to decode")
    # In dets, observables are named, so they can be skipped unasked.
    appended = model.num_observables * (
        args.in_includes_appended_observables or args.in_format == "dets"
    )
    priors = read_priors(args.in_priors) if args.in_priors else None
    with ExitStack() as stack:

        def created(path: str) -> BinaryIO:
            return stack.enter_context(open(stack.enter_context(written_whole(path)), "wb"))

        source = stack.enter_context(open(args.source, "rb")) if args.source else sys.stdin.buffer
        lost = None
        if args.in_lost:
            file, format = stack.enter_context(open(args.in_lost, "rb")), args.in_lost_format
            lost = LostRows(file, args.in_lost, format or args.in_format, model.num_measurements)
        sink = created(args.out) if args.out else sys.stdout.buffer
        gap_sink = created(args.out_gaps) if args.out_gaps else None
        try:
            decoder = decoders.from_dem(
                model, args.method, threads=args.threads, **settings_of(args)
            )
        except TdnError as error:
            raise type(error)(f"{path}: {error}") from None
        done = 0
        for events in read_shots(source, name, args.in_format, model.num_detectors, appended):
            given = {"priors": priors, "lost": lost and lost.take(len(events))}
            if priors is not None and priors.ndim > 1:
                given["priors"] = priors[done : done + len(events)]
            try:
                sink.write(
                    encode_flips(_predicted(decoder, events, given, gap_sink), args.out_format)
                )
            except ShotError as error:
                raise InputError(f"{name}: shot {done + error.shot} {error.problem}") from None
            done += len(events)
        if priors is not None and priors.ndim > 1 and len(priors) > done:
            raise InputError(f"{args.in_priors} has {len(priors)} rows, but there are {done} shots")
        if lost and len(lost.take(1)):
            raise InputError(f"{args.in_lost} has a row for shot {done}, but {name} ends before it")


def _model_of(args: argparse.Namespace) -> Any:
    if args.dem and (args.in_lost or args.loss is not None):
        raise InputError("a detector error model has no atoms; give --circuit in place of --dem")
    if args.dem:
        return read_stim(args.dem, stim.DetectorErrorModel)
    circuit = with_loss(read_stim(args.circuit, stim.Circuit), args.loss)
    if args.in_lost and not has_loss(circuit):
        raise InputError(f"{args.circuit} has no rates of loss, so give one with --loss")
    if has_loss(circuit) and not args.in_lost:
        notify("without --in_lost, no atom is taken to have been found missing")
    return circuit


def _predicted(
    decoder: Decoder, events: Bits, given: dict[str, Any], gap_sink: BinaryIO | None
) -> Bits:
    if gap_sink is None:
        return decoder.predict(events, **given)
    flips, gaps = decoder.predict_with_gap(events, **given)
    gap_sink.write("".join(f"{gap:.3f}\n" for gap in gaps).encode())
    return flips
