"""Breaks each rule by which a proof skips work, and fails unless a quick test then fails.

The TOML files beside this one list the rules by source file. Each has its `code`, what that is
`broken` into, and the `test` that notices. It works on a copy of the tree. Arguments select the
rules whose file or text has one of them.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).parents[2]
WORKERS, SECONDS = 2, 300


def all_rules():
    for listing in sorted(Path(__file__).parent.glob("*.toml")):
        for file, rules in tomllib.loads(listing.read_text(encoding="utf-8")).items():
            yield from ({"file": file, **rule} for rule in rules)


def verdict(rule):
    """The line of the test that failed. A test that hangs or crashes does not count."""
    with tempfile.TemporaryDirectory() as folder:
        for name in "tdn", "decoders", "tests":
            shutil.copytree(ROOT / name, Path(folder, name))
        for name in "pyproject.toml", "conftest.py":
            shutil.copy(ROOT / name, folder)
        source = Path(folder, rule["file"])
        text = source.read_text(encoding="utf-8")
        source.write_text(text.replace(rule["code"], rule["broken"]), encoding="utf-8")
        command = [sys.executable, "-m", "pytest", "-x", "-q", "--tb=no"]
        command += ["--hypothesis-profile", "unshrunk"]
        command += [f"tests/{test}" for test in rule["test"].split()]
        options = {"cwd": folder, "env": os.environ | {"PYTHONPATH": folder}, "timeout": SECONDS}
        try:
            lines = subprocess.run(command, capture_output=True, text=True, **options).stdout
        except subprocess.TimeoutExpired:
            return "UNNOTICED, as the test hangs"
    return next((line for line in lines.splitlines() if line.startswith("FAILED")), "UNNOTICED")


def main(words):
    rules = [r for r in all_rules() if any(word in r["file"] + r["rule"] for word in words or [""])]
    unnoticed = 0
    with ThreadPoolExecutor(WORKERS) as pool:
        for rule, line in zip(rules, pool.map(verdict, rules), strict=True):
            print(f"{rule['file']}: {rule['rule']}\n    {line}", flush=True)
            unnoticed += line.startswith("UNNOTICED")
    print(f"{len(rules) - unnoticed} of {len(rules)} broken rules were noticed")
    return bool(unnoticed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
