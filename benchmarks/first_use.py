"""The first calls, with an empty cache: python benchmarks/first_use.py FOLDER [CHECKOUT]

FOLDER holds the published circuits. Another copy of the project is timed beside this one.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import ROOT, duration, heading, row

TASKS = {
    "100 shots of bb72_si1000_p0.002_z": """
import sys, stim, decoders
circuit = stim.Circuit.from_file(sys.argv[1] + "/bb72_si1000_p0.002_z.stim")
decoders.from_dem(circuit).predict(circuit.compile_detector_sampler(seed=1).sample(100))
""",
    "100 shots of the gross code": """
import decoders
model = (decoder := decoders.build("gross", p=0.05)).model
decoder.decode_batch(model.syndromes_of(model.sample(100, 1)))
""",
    "the distance of the gross code": "import tdn; tdn.named('gross').distance()",
}


def cold_and_warm(checkout: Path, program: str, folder: Path) -> list[str]:
    times = []
    with tempfile.TemporaryDirectory() as cache:
        env = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONPATH": str(checkout)}
        for _ in range(2):
            start = time.perf_counter()
            command = [sys.executable, "-c", program, folder.resolve()]
            subprocess.run(command, cwd=checkout, env=env, check=True)
            times.append(duration(time.perf_counter() - start))
    return times


def main(folder: Path, *others: Path) -> None:
    heading("Whole processes", ["Task", *["Empty cache", "Full cache"] * (1 + len(others))])
    for task, program in TASKS.items():
        checkouts = ROOT, *(other.resolve() for other in others)
        row(task, *(cell for each in checkouts for cell in cold_and_warm(each, program, folder)))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:])) if len(sys.argv) > 1 else sys.exit(__doc__)
