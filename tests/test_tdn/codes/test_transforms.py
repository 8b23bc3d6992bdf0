from hypothesis import given
from support import (
    WEN,
    known,
    tori,
)

import tdn


@given(known, tori.filter(lambda torus: torus.sites <= 4))
def test_coarse_graining_keeps_the_code(code, cell):
    coarse = tdn.coarse_grain(code, cell)
    assert coarse.anyons().toric_copies == code.anyons().toric_copies
    (a, b), (c, d) = cell.periods
    assert coarse.on((3, 2)).k == code.on(((3 * a, 3 * b), (2 * c, 2 * d))).k


def test_haah_code_compactified():
    codes = [tdn.compactify(period, A="1+x+y+z", B="1+xy+xz+yz") for period in range(2, 9)]
    for method in ("exact", "strings"):
        assert [code.anyons(method).toric_copies for code in codes] == [4, 2, 8, 10, 4, 14, 16]
    assert tdn.compactify(1, x=[["1+xyz"]], z=[["x+y"]]) == WEN
