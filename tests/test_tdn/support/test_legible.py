import ast
import io
import sys

import pytest
from support import ROOT

import tdn
from tdn.cli.main import main
from tdn.support.legible import ERRORS


def test_every_symbol_in_our_messages_has_a_spelling():
    for path in [*ROOT.glob("tdn/cli/*.py"), *ROOT.glob("decoders/cli/*.py")]:
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        texts = [str(node.value) for node in nodes if isinstance(node, ast.Constant)]
        assert b"<U+" not in "".join(texts).encode("ascii", ERRORS), path


def test_spellings():
    assert "x⁻¹² ≤ 3×10⁸, Σ é 漢".encode("ascii", ERRORS) == b"x^-12 <= 3x10^8, Sigma e <U+6F22>"


@pytest.mark.parametrize("encoding", ["cp1252", "ascii", "cp932", "koi8-r"])
def test_bounds_are_legible_in_any_encoding(monkeypatch, encoding):
    monkeypatch.setattr(sys, "stdout", output := io.TextIOWrapper(io.BytesIO(), encoding))
    print(tdn.named("IBM72").distance(seconds=0))
    assert main(["codes"]) == 0
    text = output.buffer.getvalue().decode(encoding).replace("≤", "<=")
    assert text.startswith("1 <= d <= 6") and "[[756,16,<=34]]" in text.replace(", ", ",")
