import pytest
from support import PUBLISHED, finite_of, table
from support.codes import is_connected

import tdn
from tdn.design.best import stored_rows
from tdn.design.request import splits_of


def is_matched(n, k, d, codes):
    return any(code.n == n and code.k >= k and code.d >= d for code in codes)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("weight", "terms", "reach"),
    [(6, "all", 200), (8, "all", 80), (6, (3, 3), 346), (8, (4, 4), 120)],
)
def test_the_table_matches_or_beats_every_published_code_of_its_kind(weight, terms, reach):
    best = tdn.best_codes(range(2, reach + 1, 2), weight, terms=terms)
    assert best.complete and all(code.proved for code in best)
    for row in PUBLISHED + table("record_codes.csv"):
        split = tuple(sorted(row[block].count("+") + 1 for block in "AB"))
        if split in splits_of(weight, terms) and int(row["n"]) <= reach and row["d"]:
            finite = finite_of(row)
            if is_connected(finite) and finite.hz[0].nnz == weight:
                assert is_matched(finite.n, finite.k, int(row["d"]), best), row


def test_unequal_blocks_give_codes_that_equal_ones_do_not():
    for n, k, d, weight in (80, 6, 10, 6), (56, 12, 8, 8):
        assert is_matched(n, k, d, tdn.best_codes(n, weight))
        assert not is_matched(n, k, d, tdn.best_codes(n, weight, terms=None))


@pytest.mark.parametrize("weight", [6, 8])
def test_the_table_of_all_splits_loses_no_code_of_any(weight):
    best = tdn.best_codes(weight=weight)
    for split in splits_of(weight, "all"):
        for row in (row for row in stored_rows(split) if int(row["k"])):
            assert is_matched(*(int(row[key]) for key in "nkd"), best), row


@pytest.mark.slow
@pytest.mark.parametrize(
    ("weight", "step", "most"),
    [
        (6, 29, 14),
        (8, 29, 12),
        (6, 1, 22),
        (8, 1, 16),
    ],
)
def test_the_tables_codes_are_what_it_says(weight, step, most):
    for split in splits_of(weight, "all"):
        rows = [row for row in stored_rows(split) if int(row["k"])]
        codes = tdn.best_codes(weight=weight, terms=split)
        for row, code in list(zip(rows, codes, strict=True))[::step]:
            assert (code.n, code.k) == (int(row["n"]), int(row["k"])) and is_connected(code)
            assert code.d > most or code.distance() == code.d
