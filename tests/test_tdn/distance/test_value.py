import numpy as np
import pytest

import tdn


def test_a_proved_distance_is_a_number():
    d = tdn.named("IBM72").distance()
    assert d == 6 == int(d) and d != 5 and 5 <= d < 7 and np.int64(6) == d and d == 6.0
    assert (12 * d**2 / 72, (d - 1) // 2, f"{d:02d}", f"{d}") == (6, 2, "06", "d = 6")
    assert {d, 6, tdn.named("toric").distance(seed=1)} == {6}
    assert max(d, tdn.named("D36").distance()) == 6 and len(range(d)) == 6


def test_bounds_answer_only_what_they_decide():
    d = tdn.named("gross").distance(seconds=0)
    assert d != 12 and d <= 12 and d >= 1 and not d > 12
    for question in (lambda: d >= 12, lambda: int(d), lambda: d + 1):
        with pytest.raises(tdn.TdnError, match="1 ≤ d ≤ 12"):
            question()
