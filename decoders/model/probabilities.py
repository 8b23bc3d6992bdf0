"""Probabilities of independent faults: checking and drawing them."""

from typing import Any

import numpy as np

from tdn import InputError
from tdn.interface import Floats, Ints


def probabilities(value: Any, count: int, what: str) -> Floats:
    """Return one probability, or `count` of them, each from 0 to 1."""
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "iuf" or array.shape not in ((), (count,)):
        raise InputError(
            f"{what} must be one probability" + f", or a list of {count}" * (count > 1)
        )
    if (outside := ~((array >= 0) & (array <= 1))).any():
        raise InputError(f"{what} must be a probability from 0 to 1, not {array[outside][0]}")
    return np.broadcast_to(array, count).astype(np.float64)


def given_rate(p: Any) -> float | None:
    """Return the one probability p, if there is any."""
    return None if p is None else float(probabilities(p, 1, "p")[0])


def hits(rates: Floats, shots: int, random: np.random.Generator) -> tuple[Ints, Ints]:
    """Return (shot, place) of independent events, drawn gap by gap so that rare ones
    cost little.
    """
    total, top, runs = shots * len(rates), rates.max(initial=0), [np.array([-1])]
    while top and runs[-1][-1] < total:
        gaps = np.minimum(random.geometric(top, int(total * top * 0.55) + 16), total + 1)
        runs.append(runs[-1][-1] + np.cumsum(gaps))
    spots = np.concatenate(runs)[1:]
    shot, place = np.divmod(spots[spots < total], max(len(rates), 1))
    kept = random.random(len(place)) * top < rates[place]
    return shot[kept], place[kept]
