import pytest
from support import PUBLISHED, finite_of, table
from support.codes import is_connected

import tdn
from tdn.design.best import stored_rows


@pytest.mark.parametrize(("weight", "reach"), [(6, 346), (8, 120)])
def test_the_table_matches_or_beats_every_published_code_of_its_kind(weight, reach):
    best = tdn.best_codes(range(2, reach + 1, 2), weight)
    assert best.complete and all(code.proved for code in best)
    for row in PUBLISHED + table("record_codes.csv"):
        terms = [row[block].count("+") + 1 for block in "AB"]
        if terms == [weight // 2] * 2 and int(row["n"]) <= reach and row["d"]:
            finite, d = finite_of(row), int(row["d"])
            if is_connected(finite) and finite.hz[0].nnz == weight:
                assert any(c.n == finite.n and c.k >= finite.k and c.d >= d for c in best), row


@pytest.mark.parametrize(
    ("weight", "step", "most"),
    [
        (6, 17, 16),
        (8, 17, 12),
        pytest.param(6, 1, 22, marks=pytest.mark.slow),
        pytest.param(8, 1, 16, marks=pytest.mark.slow),
    ],
)
def test_the_tables_codes_are_what_it_says(weight, step, most):
    rows = stored_rows(weight)
    for row, code in list(
        zip((r for r in rows if int(r["k"])), tdn.best_codes(weight=weight), strict=True)
    )[::step]:
        assert (code.n, code.k) == (int(row["n"]), int(row["k"])) and is_connected(code)
        assert code.d > most or code.distance() == code.d
