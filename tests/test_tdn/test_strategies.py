import re
import subprocess
import sys

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st
from support import GROSS, TORIC, WEN

import tdn
from tdn import strategies


@given(strategies.polynomials(1, 2, 3), strategies.tori(3, twists=False))
def test_draws_keep_their_bounds(f, torus):
    assert 2 <= len(f) <= 3 and max(abs(power) for term in f for power in term) == 1
    assert max(torus.M, torus.N) <= 3 and not torus.twist


@given(strategies.topological_codes(1), strategies.tori(4), st.data())
def test_a_scrambling_keeps_the_copies_and_k(code, torus, data):
    other = data.draw(strategies.scramblings(code))
    assert other.anyons().toric_copies == code.anyons().toric_copies
    assert other.on(torus).k == code.on(torus).k


@pytest.mark.parametrize(
    ("strategy", "is_wanted"),
    [
        (strategies.bicycles(), lambda code: not code.is_topological),
        (strategies.topological_codes(), lambda code: code.anyons().toric_copies > 1),
        (strategies.tori(), lambda torus: torus.twist),
        (strategies.scramblings("toric"), lambda code: not code.is_css and code.span > 1),
        (strategies.scramblings(st.sampled_from([WEN, GROSS])), lambda code: code.span > 3),
    ],
)
def test_the_harder_cases_are_drawn(strategy, is_wanted):
    assert is_wanted(find(strategy, is_wanted, settings=settings(phases=[Phase.generate])))


@pytest.mark.parametrize("codes", [strategies.bicycles(), strategies.scramblings(WEN)])
def test_a_counterexample_prints_as_python(codes):
    @settings(phases=[Phase.generate])
    @given(codes)
    def claim(code):
        drawn.append(code)
        raise ValueError

    drawn = []
    with pytest.raises(ValueError) as failure:
        claim()
    (printed,) = re.findall(r"code=(.*\)),", failure.value.__notes__[0])
    assert eval(printed, {"bicycle": tdn.bicycle, "stabilizer": tdn.stabilizer}) == drawn[-1]


def test_a_scrambling_shrinks_to_the_code_itself():
    assert find(strategies.scramblings(TORIC), lambda _: True, settings=settings()) == TORIC


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: strategies.polynomials(0, 2), "no polynomial has 2 terms"),
        (lambda: strategies.bicycles(2, 3, 2), "max_terms must be at least 3"),
        (lambda: strategies.tori(0), "max_side"),
        (lambda: strategies.scramblings(5), "expected a code"),
    ],
)
def test_wishes_that_nothing_meets_are_refused_at_once(call, message):
    with pytest.raises(tdn.InputError, match=message):
        call()


def test_hypothesis_is_optional():
    script = "import sys; sys.modules['hypothesis'] = None; import tdn; tdn.strategies.tori()"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stderr.endswith("install it with pip install hypothesis\n")
