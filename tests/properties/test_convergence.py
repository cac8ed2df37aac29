"""The three difference schemes converge to the operator's enclosures, at first order."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from properties.cases import ALPHAS, cases, operator_bounds, weakness

from fslverify import double

ORDERS = {
    "ortigueira": ALPHAS,
    "wsgd": ALPHAS.filter(lambda alpha: alpha > 1),
    "quadrature": ALPHAS.filter(lambda alpha: alpha < 2),
}
STEP = 2 / 256  # on (−1, 1)


def errors(scheme, case):
    """The eigenvalues, and the scheme's errors with that step and with half of it."""
    exact = np.array([float(low) for low, _ in operator_bounds(case, 14)])
    found = (getattr(double, scheme)(*case.arguments, size=size, indices=case.indices).values for size in (255, 511))
    return exact, *(values - exact for values in found)


@pytest.mark.parametrize("scheme", ORDERS)
@given(data=st.data())
def test_schemes_converge_at_least_at_first_order(scheme, data):
    case = replace(data.draw(cases("operator", ORDERS[scheme], piecewise=False)), indices=(0, 1))
    exact, coarse, fine = errors(scheme, case)
    allowed = STEP * np.array([case.scale(value) for value in exact]) / 2
    assert (abs(coarse) <= allowed).all()
    assert (abs(fine) <= allowed / 2).all()
    assert (abs(2 * fine - coarse) <= allowed / 10).all()  # extrapolation removes the term in h, but no offset


@pytest.mark.parametrize("scheme", ORDERS)
@given(data=st.data())
def test_schemes_converge_no_faster(scheme, data):
    """The term in h comes from the ends. It vanishes as α → 2, or if a strong potential keeps the state from them."""
    alphas = ORDERS[scheme].filter(lambda alpha: alpha <= Fraction(3, 2))
    case = replace(data.draw(cases("operator", alphas, piecewise=False)), indices=(0,))
    limit = weakness(case.problem.alpha) * case.unit / 2
    if case.height > limit:
        case = case.having(f"{limit / case.height:.3g}*({case.problem.potential})")
    _, coarse, fine = errors(scheme, case)
    assert np.log2(coarse[0] / fine[0]) == pytest.approx(1, abs=0.15)
