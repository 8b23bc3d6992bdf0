import pytest
from support import errors_of_weight, failures, rank
from support.codes import FIVE, HAMMING, STEANE

import decoders
import tdn


@pytest.mark.parametrize("method", ["auto", "symatch", "bp-symatch"])
def test_matrices_decode_as_their_polynomials_do(method):
    finite = tdn.named("CC72")
    block = tdn.from_matrices(finite.hx, finite.hz)
    assert (block.k, len(block.symmetries("Z"))) == (finite.k, finite.n // 2 - rank(finite.hz))
    assert failures(block, decoders.build(block, method, p=0.01), errors_of_weight(72, 2)) == 0


@pytest.mark.slow
def test_simulations_tell_matrices_apart(tmp_path):
    five, out = tdn.from_matrices(stabilizers=FIVE), tmp_path / "runs.csv"
    (result,) = decoders.simulate(STEANE, p=0.05, shots=20_000, out=out)
    # The Hamming code fails on 21 errors of weight 2, 7 of weight 3 and 28 of weight 4.
    exact = sum(count * 0.05**w * 0.95 ** (7 - w) for w, count in ((2, 21), (3, 7), (4, 28)))
    assert abs(result.rate - exact) < 0.006
    reordered = tdn.from_matrices(HAMMING[:, ::-1], HAMMING[:, ::-1])
    decoders.simulate([reordered, five], p=0.05, shots=100, out=out)
    assert len(decoders.read_results(out)) == 3
