"""`tdn verify`, and the flag --certificate."""

from __future__ import annotations

import argparse
import json
import sys
from functools import partial
from typing import TYPE_CHECKING

from tdn import verify as checker
from tdn.cli.common import emit
from tdn.errors import InputError
from tdn.files.text import read_bytes

if TYPE_CHECKING:
    from tdn.certificates.certificate import Certificate


def verify(args: argparse.Namespace) -> None:
    """Run the checker on a file."""
    text, say = read_bytes(args.source, checker.MOST_BYTES), partial(print, flush=True)
    try:
        words = checker.verify(text, str if args.json else say, checker.show_progress)
    except checker.Refusal as refusal:
        raise InputError(f"{args.source} is refused: {refusal}") from None
    emit(args, {"claim": json.loads(text)["claim"], "words": words}, lambda: "The claim holds.")


def save_certificate(args: argparse.Namespace, certificate: Certificate) -> None:
    """Write the file of --certificate. Its claim goes to standard error, beside the report."""
    certificate.save(args.certificate)
    print(f"Wrote {args.certificate}, a {certificate!r}.", file=sys.stderr)
