"""Theorems about eigenvalues, which the operator's enclosures, the pencil's and the double estimates must all obey."""

from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from properties.cases import (
    RATIONALS,
    SUBJECTS,
    Bounds,
    assert_at_most,
    assert_overlap,
    bounds,
    cases,
    operator_bounds,
    weakness,
)

from fslverify import testing

for_each_subject = pytest.mark.parametrize("subject", SUBJECTS)
for_each_pencil = pytest.mark.parametrize("subject", ["matrix", "double"])


def perturbations(case):
    """A size, and an analytic formula."""
    sizes = st.sampled_from([1, Fraction(1, 10), Fraction(1, 10**6)]).map(lambda c: c * weakness(case.problem.alpha))
    return st.tuples(sizes, testing.potentials(case.problem.domain, strength=1).filter(lambda r: r != "0"))


@for_each_pencil
@given(case=cases(), more=st.integers(1, 12))
def test_eigenvalues_fall_as_the_size_grows(subject, case, more):
    assert_at_most(bounds(subject, replace(case, size=case.size + more)), bounds(subject, case))


@for_each_pencil
@given(case=cases("operator"), more=st.sampled_from([0, 40]))
def test_eigenvalues_stay_above_the_operators(subject, case, more):
    assert_at_most(operator_bounds(case), bounds(subject, replace(case, size=case.size + more)))


@for_each_subject
@given(data=st.data(), c=RATIONALS.filter(bool), factor=st.sampled_from([1, 1000]))
def test_adding_a_constant(subject, data, c, factor):
    case, c = data.draw(cases(subject)), c * factor
    expected = [Bounds(low + c, high + c) for low, high in bounds(subject, case)]
    assert_overlap(bounds(subject, case.having(f"{case.problem.potential}+({c})")), expected)


@for_each_subject
@given(data=st.data())
def test_reflecting_the_potential(subject, data):
    case = data.draw(cases(subject).filter(lambda case: "x" in case.problem.potential))
    mirrored = case.having(case.substituted("({})+({})-x".format(*case.problem.domain)))
    assert_overlap(bounds(subject, mirrored), bounds(subject, case))


@for_each_subject
@given(data=st.data(), c=st.sampled_from(["2", "1/3", "7/5", "1000", "1/1000"]), d=RATIONALS)
def test_rescaling_the_interval(subject, data, c, d):
    """With z = c(x + d), the potential c^−α q(x) has the eigenvalues c^−α λ."""
    case = data.draw(cases(subject))
    alpha, domain = case.problem.alpha, [f"({c})*(({end})+({d}))" for end in case.problem.domain]
    moved = case.having(f"({c})^(-{alpha})*({case.substituted(f'x/({c})-({d})')})", domain)
    with mpmath.workdps(80):  # far finer than any enclosure here
        factor = Fraction(str(mpmath.mpf(c) ** -mpmath.mpf(str(alpha))))
    assert_overlap(bounds(subject, moved), [Bounds(low * factor, high * factor) for low, high in bounds(subject, case)])


@for_each_subject
@given(data=st.data())
def test_a_larger_potential_has_larger_eigenvalues(subject, data):
    case = data.draw(cases(subject))
    c, r = data.draw(perturbations(case))
    assert_at_most(bounds(subject, case), bounds(subject, case.having(f"{case.problem.potential}+{c}*({r})^2")))


@for_each_subject
@given(data=st.data())
def test_eigenvalues_move_no_more_than_the_potential(subject, data):
    case = data.draw(cases(subject))
    c, r = data.draw(perturbations(case))
    before, after = bounds(subject, case), bounds(subject, case.having(f"{case.problem.potential}+{c}*cos({r})"))
    assert_at_most(before, after, slack=c)
    assert_at_most(after, before, slack=c)
