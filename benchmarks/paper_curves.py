"""Draws the paper's curves into docs/images/. A killed run resumes from results/."""

import numpy as np
from common import ROOT

import decoders
import tdn
from tdn.plots.canvas import save_figure

METHODS = ["symatch", "simplex", "bp-symatch", "bp-simplex", "bposd"]


def draw(name: str, results: list[decoders.Result], together: bool = False) -> None:
    save_figure(
        decoders.plot_results(results, together=together), ROOT / "docs" / "images" / f"{name}.png"
    )


def simulate(name: str, *args: object, **options: object) -> list[decoders.Result]:
    return decoders.simulate(*args, out=ROOT / "results" / f"{name}.csv", progress=True, **options)


def threshold(noise: str, sides: tuple[int, ...], rates: list[float]) -> None:
    codes = [tdn.named("toric").code.on((side, side)) for side in sides]
    results = simulate("toric", codes, "symatch", p=rates, noise=noise, shots=40_000)
    draw(f"toric-{noise}", results, together=True)
    *_, smaller, larger = np.reshape([result.rate for result in results], (len(sides), -1))
    above = int(np.argmax(larger > smaller))
    crossing = np.interp(0, (larger - smaller)[above - 1 : above + 1], rates[above - 1 : above + 1])
    print(f"{noise}: the curves of L = {sides[-2]} and {sides[-1]} cross at {crossing:.2%}")


def main() -> None:
    (ROOT / "results").mkdir(exist_ok=True)
    codes = [tdn.named(name) for name in tdn.names()[:10]]
    rates = [0.015, 0.022, 0.033, 0.05, 0.07]
    options = {"p": rates, "max_failures": 120}
    paper = simulate("code-capacity", codes, METHODS, shots=100_000, **options)
    draw(
        "code-capacity",
        paper + simulate("code-capacity", codes, "auto", shots=3_000_000, **options),
    )
    repeated, options = [], {"noise": "phenomenological", "max_failures": 40}
    # Plain matching fails far earlier on BB288, so it gets lower rates.
    for name, methods, rates, shots in (
        ("BB288", ["symatch"], [0.002, 0.003, 0.005, 0.01, 0.03], 20_000),
        ("BB288", ["bp-symatch", "bposd"], [0.03, 0.035, 0.04], 800),
        ("BB288", ["auto"], [0.025, 0.03, 0.035, 0.04], 100_000),
        ("D180", ["symatch", "auto"], [0.01, 0.015, 0.022, 0.03], 100_000),
        ("D180", ["bp-symatch", "bposd"], [0.01, 0.015, 0.022, 0.03], 10_000),
    ):
        code = tdn.named(name)
        repeated += simulate("phenomenological", code, methods, p=rates, shots=shots, **options)
    draw("phenomenological", repeated)
    threshold("bit-flip", (8, 16, 32), [0.095, 0.099, 0.103, 0.107, 0.111])
    threshold("phenomenological", (6, 10, 14), [0.026, 0.028, 0.03, 0.032])


if __name__ == "__main__":
    main()
