"""The paper's method against values that are known by other means."""

import math

import numpy as np
import pytest
import scipy.linalg
from scipy.optimize import brentq

from fslverify import double

# Operator eigenvalues on (−1, 1), rounded from the enclosures of a separate implementation in ball arithmetic.
KNOWN = [
    ("1", "0", 0, 1.1577738836975888),
    ("1", "0", 1, 2.75475474221511),
    ("1", "0", 9, 15.315554996027059),
    ("1", "0", 19, 31.023303099304947),
    ("1.25", "0", 0, 1.3387559848884947),
    ("1.25", "0", 1, 3.7042155336338984),
    ("1.75", "0", 0, 1.9604350608829175),
    ("1.75", "0", 1, 7.01602403495069),
    ("0.75", "2*x*(x+1)", 0, 0.996594724313715),
    ("0.75", "2*x*(x+1)", 1, 2.443456713996104),
    ("0.75", "2*x*(x+1)", 5, 5.769767481315099),
    ("0.75", "2*x*(x+1)", 20, 14.255965923882334),
    ("1", "100*x^2", 0, 4.7291865877491714),
    ("1", "100*x^2", 1, 10.852596270150775),
    ("1.5", "4000*x^2*(x^2-1/2)^2", 0, 18.291898607325372),
    ("1.5", "4000*x^2*(x^2-1/2)^2", 1, 32.836669461634536),
    ("1.5", "4000*x^2*(x^2-1/2)^2", 2, 32.87125797169284),
    ("1.25", "exp(pi*(x+1)/2)", 0, 4.888959627400851),
    ("1.25", "exp(pi*(x+1)/2)", 5, 22.98384988405297),
    ("0.7", "-cos(3*x)+sin(2*x)", 0, 0.3040391805379136),
    ("0.7", "-cos(3*x)+sin(2*x)", 3, 3.309053187252168),
    ("0.8", "(x+1)/(2*(x^2+1))", 0, 1.466067438107325),
    ("0.8", "(x+1)/(2*(x^2+1))", 3, 4.479915355612931),
]


@pytest.mark.parametrize("assembly", ["legendre", "gauss-jacobi"])
@pytest.mark.parametrize(("alpha", "potential", "k", "value"), KNOWN)
def test_known_eigenvalues(alpha, potential, k, value, assembly):
    assert double.solve(alpha, potential, size=400, assembly=assembly)[k] == pytest.approx(value, rel=5e-12)


def test_classical_problems_on_other_intervals():
    # Mathieu's and Paine's first problem, from the Matslise test suite.
    assert double.solve(2, "2*cos(2*x)", "0,pi", size=40)[0] == pytest.approx(-0.110248816992, abs=1e-12)
    assert double.solve(2, "exp(x)", ("0", "pi"), size=40)[0] == pytest.approx(4.89666937996706, rel=1e-13)


@pytest.mark.parametrize("alpha", [0.25, 0.5, 0.75])
def test_convergence_has_the_papers_order(alpha):
    coarse, fine, best = (double.solve(alpha, "2*x*(x+1)", size=n)[1] for n in (50, 100, 600))
    assert math.log2((coarse - best) / (fine - best)) == pytest.approx(4 * alpha + 2, abs=0.15)


def test_size_2000_keeps_the_low_eigenvalues():
    # α = 2 is the worst case: the eigenvalues span twelve orders. The small odd term keeps the parities coupled.
    values = double.solve(2, "1 + x/10^9", size=2000).values
    assert np.isfinite(values).all()
    np.testing.assert_allclose(values[:1000], 1 + (np.arange(1, 1001) * np.pi / 2) ** 2, rtol=1e-13)


def test_size_2000_with_quadrature():
    estimates = double.solve("1.25", "exp(pi*(x+1)/2)", size=2000, indices=0, assembly="gauss-jacobi")
    assert estimates[0] == pytest.approx(next(row[3] for row in KNOWN if "exp" in row[1]), rel=1e-13)


@pytest.mark.parametrize(
    ("potential", "degree"),
    [("0", 0), ("2*x*(x+1)", 2), ("exp(pi*(x+1)/2)", 15), ("-cos(3*x)+sin(2*x)", 18), ("(x+1)/(2*(x^2+1))", 37)],
)
def test_the_chosen_degree_is_the_papers(potential, degree):
    # For a series, the last term kept is at the level of rounding, which depends on the platform.
    assert abs(double.solve(1, potential, size=4).degree - degree) <= degree // 10


@pytest.mark.parametrize(
    ("potential", "degree", "legendre_sum"),
    [("x^3", 2, "3*x/5"), ("exp(x)", 0, "sinh(1)"), ("abs(x)", 3, "3/16 + 15*x^2/16"), ("sign(x)", 1, "3*x/2")],
)
def test_a_degree_gives_the_legendre_sum(potential, degree, legendre_sum):
    cut = double.solve("0.6", potential, size=12, degree=degree)
    assert cut.degree == degree
    np.testing.assert_allclose(cut, double.solve("0.6", legendre_sum, size=12), rtol=1e-13)


def test_a_step_against_its_transcendental_equation():
    def mismatch(value):
        left, right = math.sqrt(value), math.sqrt(value - 2)
        return (
            math.sin(1.3 * left) * math.cos(0.7 * right) / left + math.cos(1.3 * left) * math.sin(0.7 * right) / right
        )

    error = double.solve(2, "1 + sign(x - 0.3)", size=400)[0] - brentq(mismatch, 2.1, 4.5, xtol=1e-15)
    assert 0 < error < 1e-8


def test_a_potential_unbounded_at_both_ends():
    # y = (1 − x²)² is positive, and has y″/y = q − 5.
    assert double.solve(2, "(12*x^2 - 4)/(1 - x^2)^2 + 5", size=10)[0] == pytest.approx(5, rel=1e-10)


@pytest.mark.parametrize("depth", [1, 300])
def test_a_potential_unbounded_below_keeps_its_digits(depth):
    problem = "1.5", f"-{depth}*abs(x - 0.25)^(-0.4)"
    a, b, q = double.matrices(*problem, size=20)
    np.testing.assert_allclose(double.solve(*problem, size=20), scipy.linalg.eigvalsh(a + q, b), rtol=1e-11)


def test_a_narrow_well_far_below_the_mean_of_the_potential():
    problem = 1, "-10^4*exp(-10^4*x^2)"
    a, b, q = double.matrices(*problem, size=200)
    np.testing.assert_allclose(double.solve(*problem, size=200), scipy.linalg.eigvalsh(a + q, b), rtol=1e-10, atol=1e-9)


@pytest.mark.parametrize("size", [1, 2, 3, 9])
@pytest.mark.parametrize("potential", ["x^2", "-40*exp(x)", "abs(x)"])
@pytest.mark.parametrize("domain", ["-3,3", "1,1.5"])
def test_solve_gives_the_eigenvalues_of_the_matrices(size, potential, domain):
    a, b, q = double.matrices("4/3", potential, domain, size=size)
    expected = scipy.linalg.eigvalsh(a + q, b)
    np.testing.assert_allclose(double.solve("4/3", potential, domain, size=size), expected, rtol=1e-11)


def test_extreme_orders_and_scales():
    np.testing.assert_allclose(double.solve("1e-100", size=30), 1, rtol=1e-13)
    assert double.solve(2, domain="0,1e-20", size=20)[0] == pytest.approx(math.pi**2 * 1e40, rel=1e-13)
    assert double.solve(2, domain="0,1e20", size=20)[0] * 1e40 == pytest.approx(math.pi**2, rel=1e-13)
    assert double.solve(1, "-1e20", size=20)[0] == pytest.approx(-1e20, rel=1e-12)
