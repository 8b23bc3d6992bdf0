from hypothesis import given
from support import (
    topological,
)

from tdn.ring import ideals, modules, orders


@given(topological)
def test_module_engine_agrees_with_sympy(code):
    ours, theirs = modules.torsion_of_cokernel(code.hz), ideals.quotient_ring(code.hz.rows[0])
    assert len(ours.basis) == len(theirs.basis)
    assert orders.factored_order(ours.px) == orders.factored_order(theirs.px)
