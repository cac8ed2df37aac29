"""The difference schemes against plain transcriptions of their definitions."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.linalg import eigvalsh, toeplitz
from scipy.special import binom

from fslverify import InputError, double

SCHEMES = [double.ortigueira, double.wsgd, double.quadrature]
N, H = 9, 0.2


@pytest.mark.parametrize("alpha", [0.3, 1, 1.6, 2])
def test_ortigueira_has_its_symbol(alpha):
    column = [quad(lambda t: (2 * math.sin(t / 2)) ** alpha, 0, math.pi, weight="cos", wvar=k)[0] for k in range(N)]
    np.testing.assert_allclose(double.ortigueira(alpha, size=N), eigvalsh(toeplitz(column)) / math.pi / H**alpha, 1e-7)


@pytest.mark.parametrize("alpha", [1.01, 1.6, 2])
def test_wsgd_is_the_symmetric_part_of_shifted_grunwald(alpha):
    g = (-1) ** np.arange(N + 1) * binom(alpha, np.arange(N + 1))
    omega = alpha / 2 * g + (1 - alpha / 2) * np.append(0, g[:-1])
    w = np.array([[omega[i - j + 1] if j <= i + 1 else 0 for j in range(N)] for i in range(N)])
    expected = eigvalsh((w + w.T) / (2 * math.cos(math.pi * alpha / 2) * H**alpha))
    np.testing.assert_allclose(double.wsgd(alpha, size=N), expected, rtol=1e-11)


@pytest.mark.parametrize("alpha", [0.3, 1, 1.6])
def test_quadrature_is_the_weighted_trapezoidal_rule(alpha):
    s, t = alpha / 2, H * np.arange(N + 2)
    psi = [0] + [(2 * np.eye(N) - np.eye(N, k=j) - np.eye(N, k=-j)) / t[j] ** (1 + s) for j in range(1, N + 2)]
    cells = np.diff(t ** (1 - s)) / (1 - s)
    integral = sum(cell * (psi[j] + psi[j + 1]) / 2 for j, cell in enumerate(cells)) + 2 * np.eye(N) / alpha / 2**alpha
    eta = -math.sqrt(math.pi) * math.gamma(-s) / (2**alpha * math.gamma(s + 0.5))
    np.testing.assert_allclose(double.quadrature(alpha, size=N), eigvalsh(integral / eta), rtol=1e-12)


@pytest.mark.parametrize(("scheme", "error"), list(zip(SCHEMES, [2.43e-3, 1.01e-3, 2.67e-3], strict=True)))
def test_errors_found_by_a_separate_implementation(scheme, error):
    assert scheme("1.25", size=255)[0] - double.solve("1.25", size=150)[0] == pytest.approx(error, abs=5e-6)


def test_limits_of_the_order_lose_no_digits():
    tiny = Fraction(1, 10**30)
    three_point = (2 * np.sin(np.arange(1, N + 1) * np.pi * H / 4) / H) ** 2
    np.testing.assert_allclose(double.quadrature(2 - tiny, size=N), three_point, rtol=1e-13)
    np.testing.assert_allclose(double.quadrature(tiny, size=N), 1, rtol=1e-13)
    np.testing.assert_allclose(double.wsgd(1 + tiny, size=N), double.wsgd("1.000001", size=N), rtol=1e-5)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_potential_and_domain(scheme):
    problem = "3/2", "exp(x)", "0,pi"
    np.testing.assert_allclose(
        scheme(*problem, size=400, indices="0-2"), double.solve(*problem, size=60).values[:3], 3e-3
    )
    assert scheme("3/2", "x", "0,pi", size=1)[0] - scheme("3/2", 0, "0,pi", size=1)[0] == pytest.approx(math.pi / 2)


@pytest.mark.parametrize(
    ("scheme", "alpha", "message"),
    [
        (double.wsgd, 1, "needs 1 < α ≤ 2, not α = 1. Use"),
        (double.wsgd, "1/2", "needs 1 < α ≤ 2"),
        (double.quadrature, 2, "needs α < 2"),
        (double.ortigueira, 2.5, "out of range"),
    ],
)
def test_an_order_outside_the_range_is_refused(scheme, alpha, message):
    with pytest.raises(InputError, match=message):
        scheme(alpha, size=N)


def test_a_singularity_on_the_grid_is_refused():
    with pytest.raises(InputError, match="no finite real value at x = 0"):
        double.ortigueira(1, "abs(x)^(-1/4)", size=9)
    assert np.isfinite(double.ortigueira(1, "abs(x)^(-1/4)", size=10)).all()
