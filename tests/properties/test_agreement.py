"""Two ways to the same number must agree."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from properties.cases import (
    EPS,
    SECONDS,
    assert_overlap,
    cases,
    checked,
    double_bounds,
    matrix_bounds,
    operator_bounds,
    rough_cases,
)
from scipy.special import roots_legendre

from fslverify import double

DEGREES = st.integers(0, 12)
ASSEMBLIES = st.sampled_from(["auto", "gauss-jacobi"])
OPTIONS = st.fixed_dictionaries({"assembly": ASSEMBLIES}) | st.fixed_dictionaries({"degree": DEGREES})


def midpoints(matrix, scale):
    assert all(float(entry.rad()) <= 1e-19 * scale for entry in matrix.entries())
    return np.array([[float(entry) for entry in row] for row in matrix.tolist()])


def assert_entries_agree(case, options):
    pencil = case.problem.galerkin(case.size, 22, degree=options.get("degree"))
    a, b, q = (midpoints(matrix, case.scale(1)) for matrix in (pencil.A, pencil.B, pencil.Q))
    found = double.matrices(*case.arguments, size=case.size, **options)
    left, right = case.problem.interval
    assert (abs(found.A - a) <= (32 + 8 * max(abs(left), abs(right)) / (right - left)) * EPS * a).all()
    assert (abs(found.B - b) <= (32 + 4 * case.size) * EPS * np.sqrt(np.outer(b.diagonal(), b.diagonal()))).all()
    assert abs(found.Q - q).max() <= case.potential_rounding * case.height * b[0, 0] + 1e-19 * case.scale(1)


def assert_eigenvalues_agree(case, options):
    assert_overlap(double_bounds(case, **options), matrix_bounds(case, degree=options.get("degree")))


@given(cases(), OPTIONS)
def test_double_entries(case, options):
    assert_entries_agree(case, options)


@given(cases(), OPTIONS)
def test_double_eigenvalues(case, options):
    assert_eigenvalues_agree(case, options)


@given(rough_cases(), OPTIONS)
def test_double_with_a_jump(case, options):
    assert_entries_agree(case, options)
    assert_eigenvalues_agree(case, options)


@given(cases("operator", st.integers(15, 40).map(lambda n: Fraction(n, 20)), piecewise=False))
def test_double_eigenpairs_approach_the_operators(case):
    spectrum = case.problem.certify(case.indices, 14, max_seconds=SECONDS)
    checked(case, spectrum, 14)
    estimates = double.solve(*case.arguments, size=400, indices=case.indices)
    (a, b), (t, weights) = case.problem.interval, roots_legendre(40)
    x = (a + b) / 2 + (b - a) / 2 * t
    for k in case.indices:
        assert abs(estimates[k] - float(spectrum[k])) <= 1e-9 * case.scale(estimates[k])
        difference = estimates.eigenfunction(k)(x) - spectrum.eigenfunction(k)(x)
        assert (b - a) / 2 * weights @ difference**2 <= 1e-4**2


@given(cases(), st.integers(1, 40))
def test_eigsy_agrees_with_refine(case, digits):
    size = min(case.size, 14)
    case = replace(case, size=size, indices=tuple(sorted({k % size for k in case.indices})))
    assert_overlap(matrix_bounds(case, digits, solver="eigsy"), matrix_bounds(case, digits, solver="refine"))


@given(cases("operator"), st.integers(1, 12), st.integers(13, 28))
def test_operator_digits_overlap(case, few, many):
    if case.digits < 14:
        few, many = 1 + few % 2, case.digits
    assert_overlap(operator_bounds(case, few), operator_bounds(case, many))


@given(cases(), st.integers(1, 20), st.integers(21, 80))
def test_matrix_digits_overlap(case, few, many):
    assert_overlap(matrix_bounds(case, few), matrix_bounds(case, many))


@given(cases("operator", piecewise=False))
def test_the_two_trial_spaces_overlap(case):
    digits = int(2 + 4 * case.problem.alpha)  # the paper's functions gain 4α + 2 digits from a tenfold size
    assert_overlap(operator_bounds(case, digits, basis="jacobi"), operator_bounds(case, basis="powers"))
