"""The matrices against their defining integrals."""

import mpmath
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import beta, eval_jacobi, gamma

from fslverify import double


def polynomial(n, alpha, x):
    return eval_jacobi(n, alpha / 2, alpha / 2, x) / eval_jacobi(n, alpha / 2, alpha / 2, 1.0)


def integrals(alpha, size, integrand, left=-1.0, powers=None):
    """∫ (x − left)^a (1 − x)^b integrand P_m P_n over (left, 1), by QUADPACK's rule for algebraic weights."""

    def entry(m, n):
        return quad(
            lambda x: integrand(x) * polynomial(m, alpha, x) * polynomial(n, alpha, x),
            left, 1, weight="alg", wvar=powers or (alpha, alpha), epsabs=1e-13, epsrel=1e-13,
        )[0]  # fmt: skip

    return np.array([[entry(m, n) for n in range(size)] for m in range(size)])


@pytest.mark.parametrize("alpha", [0.01, 0.5, 1, 1.7, 2 - 1e-12, 2])
def test_entries_are_their_integrals(alpha):
    mu = gamma(np.arange(6) + alpha + 1) / gamma(np.arange(6) + 1)
    expected = (
        mu * integrals(alpha, 6, np.ones_like, powers=(alpha / 2, alpha / 2)),
        integrals(alpha, 6, np.ones_like),
        integrals(alpha, 6, np.exp),
    )
    for assembly in "legendre", "gauss-jacobi":
        found = double.matrices(alpha, "exp(x)", size=6, assembly=assembly)
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-12)
        assert all((matrix == matrix.T).all() for matrix in found)


@pytest.mark.parametrize(("power", "tolerance"), [(1, 1e-13), (0, 1e-11), (-0.25, 1e-9), (-0.45, 1e-6)])
@pytest.mark.parametrize("place", [0.0, 0.3, -0.9999])
def test_kinks_jumps_and_singularities(place, power, tolerance):
    alpha = 0.8
    expected = integrals(alpha, 4, lambda x: (1 + x) ** alpha, left=place, powers=(power, alpha))
    found = double.matrices(alpha, lambda x: np.where(x > place, abs(x - place) ** power, 0), size=4).Q
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)


def test_no_jump_hides_between_the_nodes():
    for place in np.random.default_rng(0).uniform(-1, 1, 40):
        exact = np.polynomial.Polynomial([1, 0, -1]).integ(lbnd=-1)(place)
        assert double.matrices(1, lambda x, c=place: x < c, size=1).Q[0, 0] == pytest.approx(exact, abs=1e-11)


def test_a_singularity_at_an_end():
    found = double.matrices(0.1, "(1 - x)^(-0.4)", size=1).Q[0, 0]
    assert found == pytest.approx(2**0.8 * beta(0.7, 1.1), rel=1e-8)


def test_the_two_assemblies_agree_at_a_large_size():
    one, other = (double.matrices(0.3, "sin(9*x) + x^2", size=500, assembly=a).Q for a in ("legendre", "gauss-jacobi"))
    np.testing.assert_allclose(one, other, rtol=0, atol=5e-14)


def test_far_entries_neither_overflow_nor_drift():
    alpha, b = mpmath.mpf(1.5), double.matrices(1.5, size=2000).B
    for m, n in (0, 1998), (1999, 1999), (1000, 1500):
        half, d = (m + n + 1) / 2, (n - m) // 2
        above = [alpha + 1, half, alpha / 2 + 1, alpha / 2 + 1]
        exact = (-1) ** d * mpmath.gammaprod(above, [alpha / 2 + d + 1, alpha / 2 - d + 1, half + 1 + alpha])
        assert b[m, n] / float(exact) == pytest.approx(1, rel=1e-12)
