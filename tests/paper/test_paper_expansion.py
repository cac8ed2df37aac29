"""The estimated coefficients, against the definitions that they do not use."""

import numpy as np
import pytest
from scipy.special import eval_jacobi, roots_jacobi

from fslverify import Problem, double
from fslverify.paper.expansion import Expansion
from fslverify.paper.lab import Lab

ALPHA, K = 0.75, 5


@pytest.fixture(scope="module")
def expansion():
    return Expansion(Lab(), str(ALPHA), [K], 600)


def test_the_coefficients_are_those_of_the_certified_eigenfunction(expansion):
    s, n = ALPHA / 2, np.arange(40)
    x, weights = roots_jacobi(600, s, s)
    polynomials = eval_jacobi(n[:, None], s, s, x) / eval_jacobi(n[:, None], s, s, 1)
    smooth = Problem(ALPHA, "exp(x)").certify(K, 25).eigenfunction(K)(x) / (1 - x * x) ** s
    projected = polynomials @ (weights * smooth) / (polynomials**2 @ weights)
    c = expansion.coefficients(K)
    assert c.sum() == pytest.approx(1)
    np.testing.assert_allclose(c[:40] / c[K], projected / projected[K], rtol=1e-4)


def test_the_prediction_is_right_in_sign_and_size_for_both_parities(expansion):
    np.testing.assert_allclose(expansion.predicted(K)[100:150], expansion.coefficients(K)[100:150], rtol=0.01)


def test_the_tail_sum_is_the_residual_of_the_truncated_series(expansion):
    size, value = 30, float(Problem(ALPHA, "exp(x)").certify(K)[K])
    a, b, q = double.matrices(ALPHA, "exp(x)", size=size)
    tau = (a + q - value * b) @ expansion.coefficients(K)[:size]
    for m in 0, -1:
        assert expansion.truncation_error(K, m, [size])[size] == pytest.approx(tau[m], rel=1e-4)
