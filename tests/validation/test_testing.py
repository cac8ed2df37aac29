"""`fslverify.testing`, as a solver's author would use it."""

import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fslverify import InputError, Problem, double
from fslverify.testing import alphas, assert_eigenvalues, domains, potentials, problems


@given(problems(alpha=alphas(least="3/4")))
def test_a_right_solver_passes_on_drawn_problems(problem):
    values = double.solve(float(problem.alpha), problem.potential_at, problem.interval, size=100).values[:3]
    assert assert_eigenvalues(problem, values, rtol=1e-5).counts["pass"] == 3


def test_the_message_is_the_diagnosis():
    with pytest.raises(AssertionError, match=r"^\[half-order\] Likely cause: .*s = α/2"):
        assert_eigenvalues(Problem(alpha="3/2"), double.ortigueira("3/4", size=100).values[:4], rtol=1e-2)


def test_undecided_does_not_pass():
    with pytest.raises(AssertionError, match=r"^Verdict: undecided"):
        assert_eigenvalues(Problem(alpha=2, domain="0,pi"), ["1.01"], rtol=0, atol="0.01")


@given(alphas("0.33", "1.01"))
def test_alphas_keep_their_range(alpha):
    assert Fraction("0.33") <= alpha <= Fraction("1.01")


@given(st.data(), domains())
def test_potentials_keep_their_strength_on_their_domain(data, ends):
    problem = data.draw(problems(alpha=1, potential=potentials(ends, strength=2, piecewise=True), domain=ends))
    assert problem.domain == ends
    assert np.abs(problem.potential_at(np.linspace(*problem.interval, 50))).max() <= 3 * 2 * 1.5


@pytest.mark.parametrize("call", [lambda: alphas(1, "1/2"), lambda: alphas(0), lambda: potentials(strength=0)])
def test_bad_arguments(call):
    with pytest.raises(InputError):
        call()


def test_only_the_strategies_need_hypothesis():
    script = (
        "import sys; sys.modules['hypothesis'] = None\n"
        "from fslverify import Problem, testing\n"
        "print(testing.assert_eigenvalues(Problem(alpha=1), [1.15777388]).verdict)\n"
        "testing.problems()"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert result.stdout == "pass\n" and "pip install hypothesis" in result.stderr
