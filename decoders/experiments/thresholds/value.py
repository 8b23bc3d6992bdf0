"""A threshold, with the counts that it rests on."""

from dataclasses import dataclass
from typing import Any

from decoders.experiments.results import Result
from tdn.interface import ByValue


@dataclass(frozen=True, eq=False, repr=False)
class Threshold(ByValue):
    """What `threshold` found: the error rate below which larger blocks fail less often.

    value: that rate, or None if the curves were not seen to cross. `verdict` says it in words.
    interval: holds the threshold with about 95% confidence, allowing for the blocks' small sizes.
    nu: the fitted exponent ν. The curves steepen as n^(1/2ν).
    results: a `Result` for each block at each rate that was tried. The fit has those `fitted`.
    """

    value: float | None
    interval: tuple[float, float] | None
    nu: float | None
    verdict: str
    results: tuple[Result, ...]
    fitted: tuple[Result, ...]

    def plot(self) -> Any:
        """Return a matplotlib figure of the crossing, and of the curves collapsed into one."""
        from decoders.experiments.thresholds.drawing import draw_threshold

        return draw_threshold(self.results, self.fitted, self.interval, self.verdict)

    def __repr__(self) -> str:
        return self.verdict
