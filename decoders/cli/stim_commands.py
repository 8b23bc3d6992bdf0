"""`tdn-decode circuit` and `predict`."""

import argparse
import sys
from contextlib import ExitStack

import stim

import decoders
from decoders.circuits.text import exact_text
from decoders.cli.flags import settings_of
from decoders.model.shots import ShotError
from decoders.shot_files import encode_flips, read_shots, read_stim
from tdn import InputError, TdnError
from tdn.interface import choose_code, emit, written_whole


def circuit(args: argparse.Namespace) -> None:
    options = {"rounds": args.rounds, "basis": args.basis, "noise": args.noise}
    text = exact_text(
        decoders.memory_circuit(choose_code(args, args.code).block(), args.p, **options)
    )
    if args.out is None:
        emit(args, {"circuit": text}, lambda: text)
        return
    with written_whole(args.out) as scratch:
        scratch.write_text(text + "\n")
    emit(args, {"files": [args.out]}, lambda: f"Wrote {args.out}")


def predict(args: argparse.Namespace) -> None:
    dem, name = read_stim(args.dem, stim.DetectorErrorModel), args.source or "standard input"
    if not dem.num_detectors:
        raise InputError(f"{args.dem} has no detectors, so there is nothing to decode")
    # In dets, observables are named, so they can be skipped unasked.
    appended = dem.num_observables * (
        args.in_includes_appended_observables or args.in_format == "dets"
    )
    with ExitStack() as stack:
        source = stack.enter_context(open(args.source, "rb")) if args.source else sys.stdin.buffer
        sink = sys.stdout.buffer
        if args.out:
            sink = stack.enter_context(open(stack.enter_context(written_whole(args.out)), "wb"))
        try:
            decoder = decoders.from_dem(dem, args.method, threads=args.threads, **settings_of(args))
        except TdnError as error:
            raise type(error)(f"{args.dem}: {error}") from None
        done = 0
        for events in read_shots(source, name, args.in_format, dem.num_detectors, appended):
            try:
                sink.write(encode_flips(decoder.predict(events), args.out_format))
            except ShotError as error:
                raise InputError(f"{name}: shot {done + error.shot} {error.problem}") from None
            done += len(events)
