import json
import os
import re
import subprocess

import pytest
from support import BIN, ROOT

from decoders.cli.main import main
from decoders.experiments import precompiling


def test_the_command_names_what_it_compiled_and_the_cache(monkeypatch, capsys):
    monkeypatch.setattr(precompiling, "TASKS", {"this": list, "that": list})
    assert main(["precompile", "--workers", "1", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["compiled"] == ["this", "that"] and os.path.isdir(report["cache"])


@pytest.mark.slow
def test_it_leaves_no_kernel_to_compile(tmp_path):
    def cached_after(command):
        name, *words = command.split()
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        subprocess.run([BIN / name, *words], env=env, cwd=tmp_path, check=True)
        return {path.name for path in tmp_path.glob("*/*.nbc")}

    files = cached_after("tdn-decode precompile")
    kernels = {
        f"{path.stem}.{name}"
        for package in ("tdn", "decoders")
        for path in (ROOT / package).rglob("*.py")
        for name in re.findall(r"@(?:lean_)?kernel\ndef (\w+)", path.read_text("utf-8"))
    }
    assert kernels == {re.match(r"(.*)_[0-9a-f]{8}-", name)[1] for name in files}
    for command in (
        "tdn analyze two-gross",
        "tdn distance GT240",
        "tdn-decode simulate two-gross -p 0.05 -m auto symatch --shots 500",
        "tdn-decode circuit IBM90 -p 0.003 --rounds 4 --schedule IBM -o memory.stim",
        "tdn-decode simulate memory.stim --shots 500",
        "tdn distance memory.stim",
    ):
        assert cached_after(command) == files, command
