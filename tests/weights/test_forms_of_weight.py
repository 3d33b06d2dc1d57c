"""Every way to write a weight gives the same result."""

import pickle
from fractions import Fraction

from references import enumerate_sum, hull, polynomial_ring
from sage.modules.free_module_element import vector
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_topehrhart import (
    LinearFormPower,
    WeightSum,
    ehrhart_quasipolynomial,
    powers_of_linear_forms,
    top_ehrhart,
)

TRIANGLE = [(0, 0), (1, 0), (0, 1)]
x, y = polynomial_ring(2).gens()


def test_forms_of_weight():
    a, b = SR.var("a b")
    expected = [enumerate_sum(hull(TRIANGLE), n, (x + 2 * y) ** 3 / 2 - y + 5) for n in range(7)]
    for weight, variables in [
        ((x + 2 * y) ** 3 / 2 - y + 5, None),
        ((y + 2 * x) ** 3 / 2 - x + 5, (y, x)),
        (LinearFormPower([1, 2], 3) / 2 - y + 5, None),
        (5 - y - QQ(4) * LinearFormPower([-QQ(1) / 2, -1], 3), None),
        ((a + 2 * b) ** 3 / 2 - b + 5, (a, b)),
        ((b + 2 * a) ** 3 / 2 - a + 5, [b, a]),
        (LinearFormPower([1, 2], 3) / 2 + (5 - b), vector([a, b])),
        (((b + 2 * a) ** 3 / 2 - a + 5).function(b, a), None),
        (((x + 2 * y) ** 3 / 2 - y + 5) * x / x, None),
        (powers_of_linear_forms((x + 2 * y) ** 3 / 2 - y + 5), None),
    ]:
        if isinstance(weight, WeightSum):
            weight = pickle.loads(pickle.dumps(weight))
        E = ehrhart_quasipolynomial(TRIANGLE, weight=weight, variables=variables)
        assert [E(n) for n in range(7)] == expected
    t = QQ["t"].gen()
    assert top_ehrhart([[0], [1]], Infinity, weight=t**7, variables=t)(2) == 129
    assert ehrhart_quasipolynomial([[0], [1]], weight=t**2)(10) == 385
    assert ehrhart_quasipolynomial(TRIANGLE, weight=Fraction(2, 3))(1) == 2
