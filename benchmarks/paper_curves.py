"""Draws the paper's curves into docs/images/. A killed run resumes from results/."""

import numpy as np
from common import ROOT

import decoders
import tdn
from tdn.plots.canvas import save

METHODS = ["symatch", "simplex", "bp-symatch", "bp-simplex", "bposd", "auto"]


def draw(name: str, results: list[decoders.Result], together: bool = False) -> None:
    save(
        decoders.plot_results(results, together=together), ROOT / "docs" / "images" / f"{name}.png"
    )


def simulate(name: str, *args: object, **options: object) -> list[decoders.Result]:
    return decoders.simulate(*args, out=ROOT / "results" / f"{name}.csv", progress=True, **options)


def threshold(noise: str, sides: tuple[int, ...], rates: list[float]) -> None:
    codes = [tdn.named("toric").code.on((side, side)) for side in sides]
    results = simulate("toric", codes, "symatch", p=rates, noise=noise, shots=40_000)
    draw(f"toric-{noise}", results, together=True)
    *_, smaller, larger = np.reshape([result.rate for result in results], (len(sides), -1))
    (crossing,) = np.roots(np.polyfit(rates, larger - smaller, 1))
    print(f"{noise}: the curves of L = {sides[-2]} and {sides[-1]} cross at {crossing:.2%}")


def main() -> None:
    (ROOT / "results").mkdir(exist_ok=True)
    codes = [tdn.named(name) for name in tdn.names()[:10]]
    rates = [0.015, 0.022, 0.033, 0.05, 0.07]
    draw(
        "code-capacity",
        simulate("code-capacity", codes, METHODS, p=rates, shots=30_000, max_failures=60),
    )
    repeated = []
    for name, rates in (
        ("BB288", [0.005, 0.01, 0.015, 0.022, 0.03]),
        ("D180", [0.005, 0.007, 0.01, 0.015, 0.022]),
    ):
        options = {"p": rates, "noise": "phenomenological", "max_failures": 40}
        repeated += simulate(
            "phenomenological", tdn.named(name), ["symatch", "auto"], shots=20_000, **options
        )
        shots = 400 if name == "BB288" else 4_000
        repeated += simulate(
            "phenomenological", tdn.named(name), ["bp-symatch", "bposd"], shots=shots, **options
        )
    draw("phenomenological", repeated)
    threshold("bit-flip", (8, 16, 32), [0.095, 0.099, 0.103, 0.107, 0.111])
    threshold("phenomenological", (6, 10, 14), [0.026, 0.028, 0.03, 0.032])


if __name__ == "__main__":
    main()
