"""The cache of kernels, and what is said while they compile."""

import importlib
import os
import subprocess
import sys

import pytest

from tdn.support import jit

FILES = {
    "numbers/values.py": "OFFSET = 100",
    "numbers/record.py": """
from typing import NamedTuple
class Pair(NamedTuple):
    first: int
    second: int
""",
    "steps/inner.py": """
from tdn.support.jit import inlined
@inlined
def inner():
    return 10
""",
    "steps/outer.py": """
from probe.steps import inner
from tdn.support.jit import subkernel
@subkernel
def outer():
    return inner.inner() + 1
""",
    "main.py": """
from probe.numbers.record import Pair
from probe.numbers.values import OFFSET
from probe.steps.outer import outer
from tdn.support.jit import kernel
@kernel
def total(pair):
    return OFFSET + outer() + pair.first
print(total(Pair(first=1000, second=2000)), len(total.stats.cache_hits))
""",
    "unrelated.py": "NOTHING = 0",
}


def write_probe(folder):
    for name, text in FILES.items():
        (path := folder / "probe" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


def test_a_kernel_gets_another_name_if_a_constant_or_a_step_changes(tmp_path, monkeypatch):
    write_probe(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def name_after(name, old, new):
        path = tmp_path / "probe" / name
        path.write_text(path.read_text().replace(old, new))
        jit._fingerprint.cache_clear()
        kernel = importlib.import_module("probe.main").total
        for module in [each for each in sys.modules if each.split(".")[0] == "probe"]:
            del sys.modules[module]
        return kernel.py_func.__qualname__

    first = name_after("main.py", "print(", "# ")
    assert name_after("unrelated.py", "0", "1") == first
    second = name_after("steps/inner.py", "10", "20")
    assert first != second != name_after("numbers/values.py", "100", "200")


@pytest.mark.slow
def test_a_kernel_is_compiled_anew_just_when_a_file_that_it_draws_on_changes(tmp_path):
    write_probe(tmp_path)

    def output_after(name, old, new):
        path = tmp_path / "probe" / name
        path.write_text(path.read_text().replace(old, new))
        command = [sys.executable, "-B", "-c", "import probe.main"]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    assert output_after("main.py", "", "") == ["1111", "0"]
    assert output_after("unrelated.py", "0", "1") == ["1111", "1"]
    assert output_after("steps/inner.py", "10", "20") == ["1121", "0"]
    assert output_after("numbers/values.py", "100", "200") == ["1221", "0"]
    swapped = "first: int\n    second: int", "second: int\n    first: int"
    assert output_after("numbers/record.py", *swapped) == ["1221", "0"]


def said_on_a_terminal(script, cache):
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    subprocess.run([sys.executable, "-c", script], stderr=theirs, env=environment, check=True)
    os.write(theirs, b"end")
    return os.read(ours, 10_000).decode().count("compiling")


TWO_KERNELS = """
import numpy, decoders
for height in 1, 300:
    decoders.ErrorModel(numpy.eye(height), 0.1, numpy.eye(height)).syndromes_of([[0] * height])
"""


@pytest.mark.slow
def test_compiling_is_announced_once_and_only_on_a_terminal(tmp_path):
    assert said_on_a_terminal(TWO_KERNELS, tmp_path / "first") == 1
    assert said_on_a_terminal(TWO_KERNELS, tmp_path / "first") == 0
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "second")}
    piped = subprocess.run(
        [sys.executable, "-c", TWO_KERNELS], env=environment, capture_output=True
    )
    assert (piped.returncode, piped.stderr) == (0, b"")


@pytest.mark.slow
def test_workers_announce_once_between_them(tmp_path):
    script = "import decoders; decoders.simulate('D36', p=0.01, shots=1000, workers=2)"
    assert said_on_a_terminal(script, tmp_path) == 1


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    # Root can write anywhere, so files stand where the cache folders would have to go.
    (tmp_path / "__pycache__").touch()
    (tmp_path / "probe.py").write_text(
        "from tdn.support.jit import kernel\n@kernel\ndef one():\n    return 1\nprint(one())"
    )
    blocked = dict.fromkeys(
        ["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(tmp_path / "__pycache__")
    )
    assert (
        subprocess.check_output([sys.executable, tmp_path / "probe.py"], env=os.environ | blocked)
        == b"1\n"
    )


DOUBLING = """
import resource, sys
from tdn.support.jit import kernel
@kernel
def doubled(value):
    return value + value
if sys.argv[1:] == ["full"]:
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
print(doubled(1), doubled(1.25), len(doubled.stats.cache_hits))
"""


@pytest.mark.slow
def test_a_full_or_mixed_up_cache_costs_only_time(tmp_path):
    pytest.importorskip("resource")
    (tmp_path / "probe.py").write_text(DOUBLING)

    def hits(*arguments):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, tmp_path / "probe.py", *arguments]
        *values, count = subprocess.check_output(command, env=environment).split()
        assert values == [b"2", b"2.5"]
        return int(count)

    assert (hits("full"), hits()) == (0, 0)
    first, second = (path for path in (tmp_path / "cache").rglob("*") if path.is_file())
    # As if two processes had given one name to different code, and one had been cut short.
    contents = first.read_bytes()
    first.write_bytes(contents[:-99])
    second.write_bytes(contents)
    assert (hits(), hits()) == (0, 2)
