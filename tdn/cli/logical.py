"""`tdn logicals` and `tdn gates`."""

import argparse
import os
import textwrap
from typing import Any

import numpy as np

from tdn.cli.common import choose_code, emit, require_writable, table
from tdn.codes.block import DEFAULT_BASIS, CodeBlock
from tdn.codes.code import opposite
from tdn.codes.finite import FiniteCode
from tdn.codes.logicals import logical_names
from tdn.errors import InputError
from tdn.files.writing import written_whole
from tdn.logical.basis import LogicalBasis, named_basis
from tdn.logical.gate import images_of
from tdn.paulis import as_text, as_texts, of_type, weight
from tdn.ring.gf2 import Bits
from tdn.support.clock import Clock, budgeted
from tdn.tuning import LOGICALS

_MOST_SHOWN = 40


def _written(block: CodeBlock, operator: Bits, basis: str | None) -> str:
    if not isinstance(block, FiniteCode):
        return as_text(of_type(operator, basis))
    return f"{basis or '[X | Z] '}({', '.join(map(str, block.to_polynomials(operator)))})"


def _basis_rows(block: CodeBlock, pairs: Bits) -> list[tuple[str, str, str]]:
    """The name, the weight and the text of each row of a logical basis."""
    rows = []
    for name, row in zip(logical_names(block.k), pairs, strict=True):
        letter = name[0] if block.is_css else None
        bits = row[block.error_indices(opposite(letter))]
        rows.append((name, f"weight {weight(row)}", _written(block, bits, letter)))
    return rows


def logicals(args: argparse.Namespace) -> None:
    """Print a basis of the logicals, or list those of one weight."""
    require_writable(args.out, None)
    block, basis = choose_code(args, args.code).block(), args.basis or DEFAULT_BASIS
    if args.weight is not None:
        if args.out:
            raise InputError("-o saves a code with a basis, and --weight lists no basis")
        data, lines = _of_weight(block, basis, args)
    elif (pairs := block.chosen_logicals) is not None and args.basis is None:
        data, lines = _chosen(block, pairs)
    else:
        found = block.lightest_logicals(basis, seconds=args.seconds)
        data, lines, pairs = *_lightest(found, args.seconds), found.pairs
    emit(args, data, lambda: "\n".join([block.label, *lines]))
    if args.out:
        block.with_logicals(pairs).save(args.out)


def _chosen(block: CodeBlock, pairs: Bits) -> tuple[Any, list[str]]:
    """Its data has the keys of a lightest basis too, in which the Z logicals come first."""
    rows, k = _basis_rows(block, pairs), block.k
    texts, weights = [text for *_, text in rows], list(map(weight, pairs))
    data = {"chosen": True, "proved": False, "pairs": {name: text for name, _, text in rows}}
    data |= {"weights": weights[k:], "operators": texts[k:]}
    data |= {"partner_weights": weights[:k], "partners": texts[:k]}
    return data, ["", "The chosen basis:", table(rows)]


def _lightest(found: LogicalBasis, seconds: float) -> tuple[Any, list[str]]:
    block, other = found.block, opposite(found.basis)
    operators = [_written(block, row, found.basis) for row in found.operators]
    partners = [_written(block, row, other) for row in found.partners]
    data: dict[str, Any] = {"chosen": False, "proved": found.proved}
    data |= {"weights": found.weights, "operators": operators}
    data |= {"partner_weights": found.partner_weights, "partners": partners}
    state = "proved" if found.proved else f"not proved in {seconds:g} s"
    # Only the basis that the other commands know by these names may bear them.
    is_named = block.chosen_logicals is None and found.basis != "X"
    letters = "ZX" if is_named and block.is_css else ("", "")
    lines = []
    for title, letter, weights, texts in [
        (f"A lightest basis ({state}):", letters[0], found.weights, operators),
        ("Their partners, as light as were found:", letters[1], found.partner_weights, partners),
    ]:
        rows = ((f"{letter}{i}", f"weight {own}", texts[i]) for i, own in enumerate(weights))
        lines += ["", title, table(rows)]
    if is_named:
        data["pairs"] = {name: text for name, _, text in _basis_rows(block, found.pairs)}
    if is_named and not block.is_css:
        title = "Their products that pair up into logical qubits:"
        lines += ["", title, table(data["pairs"].items())]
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


def _action_lines(images: dict[str, str]) -> list[str]:
    moved = [f"{name} → {image}" for name, image in images.items() if name != image]
    # Lines break only between images.
    text = ", ".join(each.replace(" ", "_") for each in moved) or "the identity"
    lines = textwrap.wrap(text, 96, break_long_words=False, break_on_hyphens=False)
    return [f"  {line}".replace("_", " ") for line in lines]


def gates(args: argparse.Namespace) -> None:
    """Print the gates of a code, and what they do to its logicals."""
    block = choose_code(args, args.code).block()
    with budgeted(args.seconds, "find the gates and their logical action"):
        clock, found = Clock(args.seconds), block.gates(seconds=args.seconds)
        orders = {"order": found.order, "logical_order": found.logical_order}
        actions = [gate.action.tolist() for gate in found]
        pairs = named_basis(block, clock.left * LOGICALS.naming_share)
        images = [images_of(gate, pairs, " ") for gate in found]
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
            "images": own,
        }
        for gate, action, own in zip(found, actions, images, strict=True)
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
            table((name, text) for name, _, text in _basis_rows(block, pairs)),
        ]
        for gate, own in zip(found, images, strict=True):
            fixed = int(np.count_nonzero(gate.permutation == np.arange(block.n)))
            layers = f"S on {fixed} qubits, CZ on {(block.n - fixed) // 2} pairs"
            moves = f"{block.n - fixed} qubits move" + ", H on all" * (gate.kind == "H")
            lines += ["", f"{gate.name}: {layers if gate.kind == 'S' else moves}"]
            lines += _action_lines(own)
        return "\n".join(lines)

    # Scripts rely on `action` and its `basis`, which are those of `block.logicals()`.
    bases = {
        key: dict(zip(logical_names(block.k), as_texts(rows), strict=True))
        for key, rows in (("basis", block.logicals()), ("logicals", pairs))
    }
    emit(args, {**orders, **bases, "gates": records}, text)
