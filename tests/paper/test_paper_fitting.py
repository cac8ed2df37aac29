from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from fslverify import Undecided
from fslverify.paper.conditioning import judge
from fslverify.paper.findings import exponent
from fslverify.paper.fitting import fit, half_octaves
from fslverify.paper.series import Interval, Series


def series(points):
    return Series("error", {}, "N", points)


@given(st.floats(-9, 9), st.integers(16, 1000))
def test_a_power_law_is_recovered_from_five_points(slope, half):
    sizes = half_octaves(2 * half, 3)
    line = fit(series({n: -3.0 * n**slope for n in sizes}))
    assert line.slope == pytest.approx(slope, abs=1e-9) == line.last_octave
    assert (line.first, line.last) == (sizes[-5], 2 * half)


def test_only_the_top_two_octaves_count():
    points = {10: 7.0, 20: 0.0, 40: 1.0, 80: 1 / 2, 160: 1 / 16}
    line = fit(series(points))
    assert (line.slope, line.last_octave) == pytest.approx((-2, -3))


@pytest.mark.parametrize(
    "last", [0.0, float("nan"), Interval(Fraction(-1), Fraction(2)), Interval(Fraction(1), Fraction(11, 10))]
)
def test_noise_is_not_fitted(last):
    with pytest.raises(Undecided):
        fit(series({40: Interval.of(1.0), 80: Interval.of(0.5), 160: last}))


@pytest.mark.parametrize(
    ("paper", "verdict"), [(3.05, "agrees"), (2.95, "agrees"), (3.07, "differs"), (2.9, "differs")]
)
def test_the_papers_value_decides_the_verdict_and_nothing_else(paper, verdict):
    finding = exponent("p", series({n: n**-3.0 for n in (10, 20, 40)}), paper)
    assert (finding.ours, finding.range, finding.verdict) == ("3.00", "10 ≤ N ≤ 40", verdict)


def test_one_estimate_makes_the_fit_one_to_estimates():
    points = {n: Interval.of(1 / n) for n in (10, 20, 40)}
    assert exponent("p", series(points), 1).status == "fit to enclosures"
    assert exponent("p", series(points | {20: 0.05}), 1).status == "fit to estimates"


@given(st.lists(st.fractions(-5, 5), min_size=6, max_size=6))
def test_a_written_interval_holds_every_distance(numbers):
    (a, x, b), (c, y, d) = sorted(numbers[:3]), sorted(numbers[3:])
    lower, upper = map(Fraction, abs(Interval(a, b) - Interval(c, d)).texts())
    assert lower <= abs(x - y) <= upper
    assert upper - lower <= b - a + d - c + Fraction(1, 10**9)


def test_a_ball_keeps_its_radius():
    third = Interval.of(arb(1) / 3)
    assert third.lower < Fraction(1, 3) < third.upper < third.lower + Fraction(1, 10**14)


@pytest.mark.parametrize(("ends", "verdict"), [((8, 9), "agrees"), ((9, 11), "attained"), ((11, 12), "differs")])
def test_the_conditioning_bound_can_fail(ends, verdict):
    assert judge([Interval.of(0.5), Interval(*(Fraction(end, 10) for end in ends))]) == verdict
