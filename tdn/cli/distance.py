"""`tdn distance`."""

import argparse
import os
from typing import Any

import tdn
from tdn.certificates.certificate import certificate_of
from tdn.certificates.circuits import circuit_data
from tdn.certificates.codes import block_data
from tdn.cli.certificates import save_certificate
from tdn.cli.circuits import circuit_distance
from tdn.cli.common import choose_code, emit, require_writable
from tdn.dynamics.floquet_block import least_of, memory_distances
from tdn.errors import InputError
from tdn.files.stim_files import is_circuit_file
from tdn.paulis import as_text, of_type
from tdn.support.clock import Clock
from tdn.support.workers import core_count


def distance(args: argparse.Namespace) -> None:
    """Bound or prove the distance of a code or of a circuit."""
    require_writable(args.certificate, None)
    if args.code and os.path.isfile(args.code) and is_circuit_file(args.code):
        return circuit_distance(args)
    if args.count or args.by_observable or args.list is not None:
        raise InputError(
            "--count, --list and --by-observable are for a circuit; for a code, use tdn logicals"
        )
    block = choose_code(args, args.code).any_block()
    options = {name: getattr(args, name) for name in ("seconds", "seed", "threads", "out")}
    if args.bare and not isinstance(block, tdn.SubsystemBlock):
        raise InputError("--bare is for a subsystem code, whose logicals may be bare or dressed")
    if isinstance(block, tdn.FloquetBlock):
        if args.basis:
            raise InputError("--basis is for fixed checks; tdn-decode circuit writes one basis")
        each = memory_distances(block, None, **options, progress=True)
        found: Any = least_of(each)
        witness = "\n  ".join(["", *found.places()])
    else:
        found = block.distance(
            args.basis, **options, **{"bare": True} if args.bare else {}, progress=True
        )
        witness = as_text(of_type(found.witness, found.basis))
    data = {"n": block.n, "k": block.k, "lower": found.lower, "upper": found.upper}
    state = "proved" if found.proved else f"not closed in {args.seconds:g} s; --seconds gives more"
    title = f"{block.name or ''} [[{block.n}, {block.k}]]".lstrip()
    bounds = str(found).replace("d", f"d_{args.basis}" if args.basis else "d")
    text = f"{title}  {bounds}  ({state})\nWitness: {witness}"
    emit(args, {**data, "proved": found.proved, "witness": witness}, lambda: text)
    if args.certificate and isinstance(block, tdn.FloquetBlock):
        work = Clock(args.seconds), core_count(args.threads, "threads")
        save_certificate(args, certificate_of(circuit_data, each, *work))
    elif args.certificate:
        save_certificate(args, certificate_of(block_data, block, found, args.basis, args.bare))
