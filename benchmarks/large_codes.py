"""`auto` and `symatch` on ever larger tori, beside ldpc's BP-LSD, under bit flips at p = 0.03."""

from common import Decode, duration, heading, measure, python, row, sampled
from ldpc import BpLsdDecoder

import decoders
import tdn

P, SIDES, QUBITS_IN_ALL = 0.03, (24, 48, 72, 144), 20_000_000
BUILD = "import decoders, tdn; decoders.build(tdn.named({!r}).code.on(144, 144), {!r}, p=0.03)"


def bplsd(model: decoders.ErrorModel) -> Decode:
    settings = {"max_iter": 30, "bp_method": "minimum_sum", "ms_scaling_factor": 0.8}
    peer = BpLsdDecoder(model.checks, error_rate=P, lsd_order=0, **settings)
    return lambda syndromes: [peer.decode(syndrome) for syndrome in syndromes]


def main() -> None:
    titles = ["Polynomials", "n", "`auto`", "`symatch`", "BP-LSD", "Speed-up", "Failures"]
    heading("Nanoseconds for each qubit of a shot", titles)
    for name, side in ((name, side) for name in ("gross", "colour") for side in SIDES):
        block = tdn.named(name).code.on(side, side)
        auto, matching = (decoders.build(block, method, p=P) for method in ("auto", "symatch"))
        syndromes, flips = sampled(auto.model, QUBITS_IN_ALL // block.n)
        few = len(flips) // 5
        ours = measure(auto.decode_batch, auto.model, syndromes, flips)
        matched, peer = (
            measure(decode, auto.model, syndromes[:few], flips[:few])
            for decode in (matching.predict, bplsd(auto.model))
        )
        times = (f"{1e9 * run.seconds / block.n:,.0f}" for run in (ours, matched, peer))
        row(name, f"{block.n:,}", *times, f"{peer.seconds / ours.seconds:.0f}×", ours.versus(peer))

    heading("Building for n = 41,472, in a new process", ["Code", "Method", "Time", "Memory"])
    for name, method in ((n, m) for n in ("gross", "colour") for m in ("auto", "symatch")):
        seconds, memory = python(BUILD.format(name, method))
        row(name, f"`{method}`", duration(seconds), f"{memory:.0f} MB")


if __name__ == "__main__":
    main()
