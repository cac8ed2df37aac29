"""Mistakes are planted in the output of `fslverify.double`, and must be named. Right solvers must not be accused."""

import math
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
import scipy.linalg
from hypothesis import assume, given
from hypothesis import strategies as st

from fslverify import Problem, double
from fslverify.testing import alphas, problems
from fslverify.validation import validate

COUNT = 6
COARSE = 80


def solve(problem, size, alpha=None, potential=None, interval=None):
    """A first-order scheme, which errs by a percent or so on a coarse grid."""
    statement = alpha or problem.alpha, potential or problem.potential_at, interval or problem.interval
    return double.ortigueira(*statement, size=size).values[: COUNT + 1]


def spectral(problem, size):
    """The classical mistake: a matrix power of the three-point Laplacian."""
    a, b = problem.interval
    step = (b - a) / (size + 1)
    values, vectors = scipy.linalg.eigh_tridiagonal(np.full(size, 2 / step**2), np.full(size - 1, -1 / step**2))
    power = (vectors * values ** float(problem.alpha / 2)) @ vectors.T
    return np.linalg.eigvalsh(power + np.diag(problem.potential_at(a + step * np.arange(1, size + 1))))


def integral_constant(alpha):
    return 2**alpha * math.gamma((1 + alpha) / 2) / (math.sqrt(math.pi) * abs(math.gamma(-alpha / 2)))


FACTORS = {
    "cos(απ/2)": lambda alpha: math.cos(alpha * math.pi / 2),
    "2cos(απ/2)": lambda alpha: 2 * math.cos(alpha * math.pi / 2),
    "singular integral": lambda alpha: 1 / integral_constant(alpha),
    "power of 2": lambda alpha: 2**alpha,
    "constant factor of about": lambda alpha: 1.37,
}


def plant(kind, problem, draw):
    """A solver with this mistake, as a function of its size, and words that the message must hold."""
    at = draw(st.integers(1, COUNT - 2))
    edits = {
        "index-shift": (lambda right: right[1:], "--first-index 1"),
        "missing": (lambda right: np.delete(right, at), "missing"),
        "duplicate": (lambda right: np.insert(right, at, right[at]), "twice"),
        "spurious": (lambda right: np.insert(right, at, (right[at - 1] + right[at]) / 2), "spurious"),
    }
    if kind in edits:
        if kind == "spurious":  # a value inside a close pair is a duplicate
            right = solve(problem, COARSE)
            assume(distance(problem, right[at - 1 : at], right[at : at + 1]) > 0.03)
        return lambda size: edits[kind][0](solve(problem, size)), edits[kind][1]
    if kind == "spectral-laplacian":
        return partial(spectral, problem), "spectral Laplacian"
    if kind == "half-order":
        alpha = problem.alpha * (draw(st.sampled_from([2, Fraction(1, 2)])) if problem.alpha <= 1 else Fraction(1, 2))
        return partial(solve, problem, alpha=alpha), f"α = {alpha}:"
    if kind == "domain-length":
        (a, b), stretch = problem.interval, draw(st.sampled_from([0.5, 2, math.pi / 2]))
        anchor = draw(st.sampled_from([a, (a + b) / 2]))
        return partial(solve, problem, interval=[anchor + (end - anchor) * stretch for end in (a, b)]), "length"
    name = draw(st.sampled_from(sorted(FACTORS)))
    assume(problem.alpha != 2 or name != "singular integral")
    c = FACTORS[name](float(problem.alpha))
    if problem.alpha != 1 and draw(st.booleans()):  # on the Laplacian alone
        return lambda size: c * solve(problem, size, potential=lambda x: problem.potential_at(x) / c), name
    return lambda size: c * solve(problem, size), name


def distance(problem, values, others):
    """The largest difference, relative to |λ| or to λ's height above the potential."""
    floor = problem.potential_at(np.linspace(*problem.interval, 200)).min()
    return (np.abs(values[:COUNT] - others[:COUNT]) / np.maximum(abs(others), others - floor)[:COUNT]).max()


def kinds(report):
    return [diagnosis.kind for diagnosis in report.diagnoses]


KINDS = [
    "index-shift",
    "missing",
    "duplicate",
    "spurious",
    "constant-factor",
    "spectral-laplacian",
    "half-order",
    "domain-length",
]


@pytest.mark.parametrize("kind", KINDS)
@given(problem=problems(), data=st.data())
def test_a_planted_mistake_is_named(kind, problem, data):
    solver, words = plant(kind, problem, data.draw)
    values = solver(COARSE)
    assume(distance(problem, values, solver(4 * COARSE)) < 0.012)  # so the grid's error is up to 1.6%
    assume(distance(problem, values, solve(problem, COARSE)) > 0.06)  # else the mistake is no larger than that
    report = validate(problem, values[:COUNT], rtol=1e-4)
    assert report.verdict == "fail"
    assert any(diagnosis.kind == kind and words in diagnosis.message for diagnosis in report.diagnoses), report


@given(problem=problems(), scheme=st.sampled_from(["ortigueira", "quadrature", "wsgd"]), size=st.integers(100, 200))
def test_a_right_solver_has_only_discretisation_error(problem, scheme, size):
    assume({"quadrature": problem.alpha < 2, "wsgd": problem.alpha > 1}.get(scheme, True))
    values = getattr(double, scheme)(problem.alpha, problem.potential, problem.domain, size=size).values[:COUNT]
    assume(
        distance(problem, values, double.solve(problem.alpha, problem.potential, problem.domain, size=64).values) < 0.02
    )
    assert kinds(validate(problem, values)) == ["discretisation"]


@given(alpha=alphas(), size=st.integers(5, 16))
def test_the_whole_spectrum_of_a_small_pencil_has_discretisation_error(alpha, size):
    report = validate(Problem(alpha=alpha), double.solve(alpha, size=size).values)
    assert kinds(report)[-1] == "discretisation" and set(kinds(report)) <= {"spurious", "discretisation"}, report


CAUCHY = double.solve(1, size=100).values
ONE = Problem(alpha=1)


@pytest.mark.parametrize(
    ("values", "expected", "words"),
    [
        (CAUCHY[1:6], {"index-shift", "missing"}, "counted from 1"),
        (dict(enumerate(CAUCHY[:5], 1)), {"index-shift"}, "--first-index 0"),
        (dict(enumerate(CAUCHY[4::-1])), {"order"}, "ascending"),
        (CAUCHY[[0, 1, 2, 3, 5]], {"missing"}, "index 4"),
        (CAUCHY[0:10:2], {"missing"}, "indices 1, 3, 5 and 7"),
        (CAUCHY[[0, 0, 1, 1, 2, 2]], {"duplicate"}, "twice"),
        (CAUCHY[[0, 1, 1, 3, 4]], {"duplicate", "missing"}, "index 2"),
        ([0.0, *CAUCHY[:4]], {"spurious"}, "index 0"),
        ([*CAUCHY[:4], 1e15], {"spurious"}, "1e+15"),
        ([*CAUCHY[:2], 5.0, *CAUCHY[3:6]], {"spurious", "missing"}, "index 2"),
        (2 * CAUCHY[:5], {"constant-factor", "domain-length"}, "length about 1,"),
        (-CAUCHY[:5], {"constant-factor"}, "−1"),
        (np.zeros(5), {"constant-factor"}, "cos(απ/2)"),
        (CAUCHY[:5] * [1, 1, 1.001, 1, 1], {"isolated"}, "index 2"),
        (CAUCHY[:5].round(4), {"rounding"}, "--as-printed"),
        (CAUCHY[:5] + np.array([0, 0.1j, 0, 0, 0]), {"not-real"}, "index 1"),
        ([CAUCHY[0], math.nan, CAUCHY[2]], {"not-finite"}, "index 1"),
        ([0.3, 7.0, 7.9, 31.0, 33.3], {"unexplained"}, "No known mistake"),
        ([1.5], {"unexplained"}, "five or more"),
        (["1e1000", "2e1000", "-1e-1000"], {"unexplained"}, "No known mistake"),
    ],
)
def test_exactly_these_causes(values, expected, words):
    report = validate(ONE, values)
    assert set(kinds(report)) == expected, report
    assert any(words in diagnosis.message for diagnosis in report.diagnoses), report


def test_an_order_above_two_is_recognised():
    """Given α = 3/2 where it takes s, the centred scheme works on at order 3."""
    column = double.schemes.ortigueira_column(Fraction(3), 200) * 100.5**3
    report = validate(Problem(alpha="3/2"), scipy.linalg.eigvalsh(scipy.linalg.toeplitz(column))[:5])
    assert kinds(report) == ["half-order"]


@pytest.mark.parametrize(("potential", "words"), [("0", "left out"), ("-3*x^2", "wrong sign")])
def test_a_mistake_in_the_potential(potential, words):
    report = validate(Problem(alpha=1, potential="3*x^2"), double.ortigueira(1, potential, size=COARSE).values[:COUNT])
    assert kinds(report) == ["potential"] and words in report.diagnoses[0].message


def test_a_negative_factor_is_found_at_the_far_end_of_a_long_list():
    values = np.sort(math.cos(0.75 * math.pi) * double.ortigueira("3/2", size=200).values)
    report = validate(Problem(alpha="3/2"), values, indices="0-4")
    assert kinds(report) == ["constant-factor"] and "cos(απ/2)" in report.diagnoses[0].message


def test_a_small_factor_shows_when_the_errors_do_not_fall():
    runs = [{"N": size, "values": list(1.02 * double.solve(1, size=size).values[:4])} for size in (16, 32, 64)]
    assert set(kinds(validate(ONE, runs))) == {"constant-factor", "domain-length"}


def test_a_large_error_that_falls_is_discretisation_error():
    runs = [{"N": size, "values": list(CAUCHY[:4] * (1 + 4 / size))} for size in (8, 16, 32)]
    assert kinds(validate(ONE, runs)) == ["discretisation"]
