"""Small tasks that between them call every kernel of both packages, and so fill the cache."""

import warnings
from collections.abc import Callable, Iterator

import numpy as np
import stim

import decoders
import tdn
from tdn.interface import Pool, gf2, open_pool

_SHOTS = 64


def compile_all(workers: int | None) -> Iterator[str]:
    """Run the tasks on so many cores, or all, and yield what each has compiled."""
    with open_pool(workers, None) as pool:
        # All are handed out at once, so that no worker waits for the long first one.
        calls = ((subject,) for subject in TASKS)
        yield from Pool(pool.submit, TASKS.__len__).in_order(_run, calls)


def _run(subject: str) -> str:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        TASKS[subject]()
    return subject


def _decode(decoder: decoders.Decoder) -> None:
    syndromes = decoder.model.syndromes_of(decoder.model.sample(_SHOTS, 0))
    decoder.decode_batch(syndromes)
    decoder.predict(syndromes)


def _bicycle_circuit(p: float = 0.002, rounds: int = 2) -> stim.Circuit:
    return decoders.memory_circuit("IBM72", p, rounds=rounds, schedule="IBM")


def _surface_circuit() -> stim.Circuit:
    kind = "surface_code:rotated_memory_z"
    return stim.Circuit.generated(kind, distance=5, rounds=5, after_clifford_depolarization=0.005)


def _circuits() -> None:
    for circuit in _bicycle_circuit(), _surface_circuit():
        _decode(decoders.from_dem(circuit))
    events, _, lost = decoders.sample_with_loss(circuit := _bicycle_circuit(), 0.01, 2)
    decoders.from_dem(circuit, loss=0.01).predict(events, lost=lost)
    gauged = "H 0\nX_ERROR(0.1) 1\nCX 0 1\nM 0 1\nDETECTOR rec[-1]\nDETECTOR rec[-2]"
    _decode(decoders.from_dem(stim.Circuit(gauged)))
    _decode(decoders.build(tdn.named("gross").code.on(48, 48), p=0.04))
    decoders.from_dem(decoders.memory_circuit("gross", 0.001, schedule="IBM")).stream()


def _codes() -> None:
    toric = tdn.named("toric").code
    for block, p in ("gross", 0.07), (toric.on(6, 6), 0.05), (toric.patch(9, 9), 0.15):
        for noise in "bit-flip", "depolarizing":
            _decode(decoders.build(block, p=p, noise=noise))
    for method in decoders.METHODS:
        _decode(decoders.build("gross", method, p=0.03))
    decoders.build(tdn.named("colour").code.on(42, 42), "symatch")
    decoder = decoders.build("gross")
    decoder.predict(np.zeros((1, 72), np.uint8), priors=np.full((1, 144), 0.5))


def _experiments() -> None:
    decoders.exhaust("toric", 1, workers=1)
    decoders.estimate("IBM72", p=1e-3, shots=2_000, workers=1)
    decoders.estimate(_surface_circuit(), shots=2_000, workers=1)
    disjoint = "PAULI_CHANNEL_1(0.1, 0.1, 0) 0 1\nM 0 1\nDETECTOR rec[-1] rec[-2]"
    circuit = stim.Circuit(f"{disjoint}\nOBSERVABLE_INCLUDE(0) rec[-1]")
    decoders.estimate(circuit, shots=200, workers=1)


def _proofs() -> None:
    tdn.named("gross").code.on(12, 6).distance(threads=1)
    tdn.named("toric").code.on(6, 6).distance(threads=1)
    tdn.circuit_distance(_bicycle_circuit(rounds=4), threads=1).count()
    tdn.named("gross").count_logicals(12)
    gf2.relations(1 << place for place in range(10_000))


def _designs() -> None:
    tdn.search(36, workers=1)
    tdn.shrink(tdn.named("colour").patch(4, 4), seconds=1, threads=1)
    colour = tdn.named("colour")
    tdn.lift(tdn.from_matrices(colour.hx, colour.hz))
    tdn.lift(tdn.named("gross").code.on(12, 6))


TASKS: dict[str, Callable[[], None]] = {
    "the decoders of circuits": _circuits,
    "the decoders of codes": _codes,
    "the proofs of distances": _proofs,
    "the searches for codes and patches": _designs,
    "the experiments": _experiments,
}
