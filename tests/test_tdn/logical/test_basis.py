import numpy as np
from hypothesis import example, given, settings
from support import COLOUR, TORIC, every_logical, rank, times
from support.codes import classes_of, small_codes
from support.proofs import without_witness_search


@settings(max_examples=25)
@given(small_codes())
@example((COLOUR.on(12, 1, 4), "X"))
def test_a_lightest_basis_is_the_greedy_choice_among_all_logicals(code):
    block, basis = code
    with without_witness_search():
        (rows, weights), found = every_logical(block, basis), block.lightest_logicals(basis)
    classes = classes_of(block, rows, basis)
    ranks = [rank(np.unique(classes[weights <= w], axis=0)) for w in range(block.n + 1)]
    assert (
        found.proved and found.weights == np.repeat(range(1, block.n + 1), np.diff(ranks)).tolist()
    )
    partners = found.partners if basis else np.roll(found.partners, block.n, axis=1)
    assert np.array_equal(times(found.operators, partners.T), np.eye(len(partners)))
    others = every_logical(block, basis and "XZ".replace(basis, ""))[0]
    assert set(map(bytes, found.operators)) <= set(map(bytes, rows))
    assert set(map(bytes, found.partners)) <= set(map(bytes, others))


def test_a_basis_as_polynomials():
    finite = TORIC.on(3, 5)
    found = finite.lightest_logicals()
    assert (found.weights, found.partner_weights) == ([3, 5], [5, 3])
    for pair, *rows in zip(found.polynomials(), found.operators, found.partners, strict=True):
        assert np.array_equal([finite.to_bits(each) for each in pair], rows)
