"""`tdn logicals` and `tdn gates`."""

import argparse
import os
import textwrap
from collections.abc import Callable
from typing import Any

import numpy as np

from tdn.cli.common import choose_code, emit, table
from tdn.codes.block import DEFAULT_BASIS, CodeBlock
from tdn.codes.finite import FiniteCode
from tdn.files.writing import written_whole
from tdn.paulis import as_text, of_type
from tdn.ring.gf2 import Bits
from tdn.support.clock import budgeted

_MOST_SHOWN = 40


def _written(block: CodeBlock, operator: Bits, basis: str | None) -> str:
    if not isinstance(block, FiniteCode):
        return as_text(of_type(operator, basis))
    return f"{basis or '[X | Z] '}({', '.join(map(str, block.to_polynomials(operator)))})"


def logicals(args: argparse.Namespace) -> None:
    block, basis = choose_code(args, args.code).block(), args.basis or DEFAULT_BASIS
    data, lines = (_basis if args.weight is None else _of_weight)(block, basis, args)
    emit(args, data, lambda: "\n".join([block.label, *lines]))


def _basis(block: CodeBlock, basis: str, args: argparse.Namespace) -> tuple[Any, list[str]]:
    found = block.lightest_logicals(basis, seconds=args.seconds)
    other = found.basis and "XZ".replace(found.basis, "")
    data = {
        "proved": found.proved,
        "weights": found.weights,
        "operators": [_written(block, row, found.basis) for row in found.operators],
        "partner_weights": found.partner_weights,
        "partners": [_written(block, row, other) for row in found.partners],
    }
    state = "proved" if found.proved else f"not proved in {args.seconds:g} s"
    lines = []
    # `tdn measure` knows the default basis by these names.
    letters = "ZX" if found.basis == "Z" else ("", "")
    for title, letter, weights, texts in [
        (f"A lightest basis ({state}):", letters[0], found.weights, data["operators"]),
        (
            "Their partners, as light as were found:",
            letters[1],
            found.partner_weights,
            data["partners"],
        ),
    ]:
        assert isinstance(texts, list)
        rows = ((f"{letter}{i}", f"weight {weight}", texts[i]) for i, weight in enumerate(weights))
        lines += ["", title, table(rows)]
    if found.basis is None:
        names = (f"{letter}{i}" for letter in "XZ" for i in range(block.k))
        data["pairs"] = pairs = dict(
            zip(names, (_written(block, row, None) for row in found.pairs), strict=True)
        )
        lines += ["", "Their products that pair up into logical qubits:", table(pairs.items())]
    return data, lines


def _of_weight(block: CodeBlock, basis: str, args: argparse.Namespace) -> tuple[Any, list[str]]:
    found = block.list_logicals(args.weight, basis, seconds=args.seconds)
    shown, classes = found.up_to_shifts[: None if args.json else _MOST_SHOWN], len(found.by_class())
    texts, sizes = [_written(block, row, found.basis) for row in shown], found.orbit_sizes.tolist()
    data = {"count": found.count, "complete": found.complete, "classes": classes}
    lines = [f"{found}, in {classes:,} classes"]
    lines += [table([("shifts", "logical"), *zip(sizes, texts, strict=False)])] * bool(texts)
    lines += [f"and {len(sizes) - len(texts):,} more; --json has all"] * (len(sizes) > len(texts))
    return {**data, "up_to_shifts": texts, "orbit_sizes": sizes}, lines


def _action_lines(action: Bits) -> list[str]:
    names = [f"{letter}{i}" for letter in "XZ" for i in range(len(action) // 2)]
    images = (" ".join(names[j] for j in np.flatnonzero(row)) for row in action)
    moved = [
        f"{name} → {image}" for name, image in zip(names, images, strict=True) if name != image
    ]
    # Lines break only between images.
    text = ", ".join(each.replace(" ", "_") for each in moved) or "the identity"
    lines = textwrap.wrap(text, 96, break_long_words=False)
    return [f"  {line}".replace("_", " ") for line in lines]


def _named_logicals(block: CodeBlock, write: Callable[..., str]) -> list[tuple[str, str]]:
    """The rows of `block.logicals()`, under the names that the actions use."""
    names = [f"{letter}{i}" for letter in "XZ" for i in range(block.k)]
    bases = block.sectors[::-1]
    texts = [write(block, row, basis) for basis in bases for row in block.logicals(basis)]
    return list(zip(names, texts, strict=True))


def gates(args: argparse.Namespace) -> None:
    block = choose_code(args, args.code).block()
    with budgeted(args.seconds, "find the gates and their logical action"):
        found = block.gates(seconds=args.seconds)
        orders = {"order": found.order, "logical_order": found.logical_order}
        actions = [gate.action.tolist() for gate in found]
    if args.out:
        os.makedirs(args.out, exist_ok=True)
        for gate in found:
            with written_whole(
                os.path.join(args.out, f"{gate.name.replace(' ', '-')}.stim")
            ) as path:
                gate.circuit().to_file(str(path))
    records = [
        {
            "name": gate.name,
            "kind": gate.kind,
            "permutation": gate.permutation.tolist(),
            "action": action,
        }
        for gate, action in zip(found, actions, strict=True)
    ]

    def text() -> str:
        lines = [
            block.label,
            f"The group has order {found.order:,}, and its logical action {found.logical_order:,}.",
        ]
        lines += ["The S gates come beside it."] * bool(found.phase_gates)
        lines += [
            "",
            "The actions refer to these logicals:",
            table(_named_logicals(block, _written)),
        ]
        for gate in found:
            fixed = int(np.count_nonzero(gate.permutation == np.arange(block.n)))
            layers = f"S on {fixed} qubits, CZ on {(block.n - fixed) // 2} pairs"
            moves = f"{block.n - fixed} qubits move" + ", H on all" * (gate.kind == "H")
            lines += ["", f"{gate.name}: {layers if gate.kind == 'S' else moves}"]
            lines += _action_lines(gate.action)
        return "\n".join(lines)

    basis = dict(_named_logicals(block, lambda _, row, own: as_text(of_type(row, own))))
    emit(args, {**orders, "basis": basis, "gates": records}, text)
