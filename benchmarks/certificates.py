"""The checker's times, in a process without tdn: python benchmarks/certificates.py [--all]

With --all it also checks IBM's gross circuit, which takes half an hour.
"""

import sys
import tempfile
from pathlib import Path

from common import ROOT, duration, heading, process, row

import decoders
import tdn


def subjects():
    yield "K of the gross code", tdn.named("gross").code
    yield "The gross code", "gross"
    yield "The two-gross code", "two-gross"
    yield "The best patch with k = 8 and d = 12", tdn.best_patches(8, 12)[0]
    yield "A measurement of the gross code's X0", tdn.measure_logical("gross", "X0")
    for name in ["IBM72", "IBM90", "gross"][: 3 if "--all" in sys.argv else 2]:
        yield f"IBM's circuit of {name}", decoders.memory_circuit(name, 0.001, schedule="IBM")


def main() -> None:
    heading("Certificates", ["Subject", "Claim", "File", "Time", "Memory"])
    with tempfile.TemporaryDirectory() as folder:
        for title, subject in subjects():
            certificate = tdn.certify(subject)
            path = certificate.save(Path(folder) / "certificate.json")
            seconds, memory = process(sys.executable, "-I", "-S", ROOT / "tdn" / "verify.py", path)
            claim = {k: v for k, v in certificate.claim.items() if k in ("d", "toric_copies")}
            size = f"{path.stat().st_size / 1000:,.0f} kB"
            row(title, claim or certificate.claim, size, duration(seconds), f"{memory:.0f} MB")


if __name__ == "__main__":
    main()
