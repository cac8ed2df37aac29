import numpy as np
import pytest
from scipy.special import roots_jacobi

from fslverify import InputError, double


def test_the_classical_well():
    estimates, x = double.solve(2, domain="0,pi", size=40, indices=[0, 3, 6]), np.linspace(0, np.pi, 50)
    for k in estimates.indices:
        np.testing.assert_allclose(estimates.eigenfunction(k)(x), np.sqrt(2 / np.pi) * np.sin((k + 1) * x), atol=1e-12)


@pytest.mark.parametrize("potential", ["exp(x)", "(x - 2.5)^2", "abs(x - 2)^(-1/4)"])
@pytest.mark.parametrize("alpha", [0.2, 1, 1.9])
def test_orthonormal_and_positive_at_the_left(alpha, potential):
    estimates = double.solve(alpha, potential, (1, 4), size=60, indices=range(6))
    functions = [estimates.eigenfunction(k) for k in range(6)]
    t, weights = roots_jacobi(70, alpha, alpha)
    values = np.array([y(2.5 + 1.5 * t) for y in functions])
    np.testing.assert_allclose(1.5 * values * weights / (1 - t**2) ** alpha @ values.T, np.eye(6), atol=1e-10)
    assert all(y(1 + 1e-9) > 0 for y in functions)


def test_coefficients_solve_the_pencil():
    problem = "3/4", "2*x*(x+1)", "-1,2"
    (a, b, q), estimates = double.matrices(*problem, size=30), double.solve(*problem, size=30, indices=[2, 7, 29])
    assert estimates.coefficients.shape == (30, 3)
    np.testing.assert_allclose(
        (a + q) @ estimates.coefficients, b @ estimates.coefficients * estimates.values, atol=1e-11
    )


@pytest.mark.parametrize("size", [70, 81, 100, 200])
def test_the_sign_behind_a_barrier_is_not_noise(size):
    # These are Hermite functions, about 1e-22 at the ends.
    estimates, x = double.solve(2, "10^4*x^2", size=size, indices=range(6)), -0.35
    assert all(estimates.eigenfunction(k)(x) > 1e-3 for k in range(6))


def test_a_close_pair_keeps_its_parities():
    estimates = double.solve(2, "10^5*(x^2 - 1/4)^2", size=120, indices="0-1")
    assert estimates[1] - estimates[0] < 1e-10
    assert sorted(y(0.5) / y(-0.5) for y in map(estimates.eigenfunction, (0, 1))) == pytest.approx([-1, 1])


def test_parities_need_not_alternate():
    estimates = double.solve("3/2", "4000*x^2*(x^2 - 1/2)^2", size=100)
    assert [y(0.6) / y(-0.6) for y in map(estimates.eigenfunction, range(4))] == pytest.approx([1, 1, -1, -1])


def test_arguments():
    y = double.solve(1, size=10).eigenfunction(1)
    assert y([-np.inf, -1, 1, 7]).tolist() == [0, 0, 0, 0]
    assert y(np.zeros((2, 3))).shape == (2, 3)
    assert isinstance(y(0.5), float)
    for bad in "left", 1j, [[1], [2, 3]]:
        with pytest.raises(InputError, match="real numbers"):
            y(bad)
    with pytest.raises(InputError, match="eigenvalues only"):
        double.wsgd(2, size=5).eigenfunction(0)
