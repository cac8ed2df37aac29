import pickle

import numpy as np
import pytest
from scipy import special

from fslverify import Problem

NODES, WEIGHTS = special.roots_legendre(400)


def distance(f, g):
    return np.sqrt(WEIGHTS @ (f(NODES) - g(NODES)) ** 2)


@pytest.mark.parametrize("basis", ["jacobi", "powers"])
def test_sines_on_another_interval(basis):
    spectrum, x = Problem(2, 0, "0,pi").certify(range(4), 24, basis=basis), np.linspace(0, np.pi, 41)
    for k in range(4):
        u = spectrum.eigenfunction(k)
        assert np.abs(u(x) - np.sqrt(2 / np.pi) * np.sin((k + 1) * x)).max() < 1e-10
        assert 0 < u.error < 1e-10


@pytest.mark.parametrize(("basis", "digits"), [("jacobi", 2), ("jacobi", 5), ("powers", 3)])
def test_the_error_bound_holds_and_is_not_idle(basis, digits):
    problem = Problem("3/4", "exp(x)")
    rough, fine = problem.certify(range(3), digits, basis=basis), problem.certify(range(3), 24)
    for k in range(3):
        u = rough.eigenfunction(k)
        assert u.error / 1000 < distance(u, fine.eigenfunction(k)) <= u.error < 0.1


def test_orthonormal_zero_outside_and_shaped_like_its_argument():
    spectrum = pickle.loads(pickle.dumps(Problem("3/2", "x").certify(range(2), 20)))
    u, v = (pickle.loads(pickle.dumps(spectrum.eigenfunction(k))) for k in range(2))
    assert WEIGHTS @ u(NODES) ** 2 == pytest.approx(1, abs=1e-9)
    assert WEIGHTS @ (u(NODES) * v(NODES)) == pytest.approx(0, abs=1e-9)
    assert v(-0.9) > 0 > v(0.9)
    assert u([[-1, 1], [-np.inf, 7]]).tolist() == [[0, 0], [0, 0]]
    assert np.isnan(u(np.nan))
    assert u([]).shape == (0,)
    assert "not enclosed" in repr(u)


@pytest.mark.parametrize(
    ("potential", "domain", "parities"),
    [
        ("cos(x)", "-pi/2,pi/2", ["even", "odd"]),
        ("abs(x)", "-2,2", ["even", "odd"]),
        ("x^2+x/10^40", "-1,1", [None, None]),
        ("x^2", "-1,1+1e-40", [None, None]),
    ],
)
def test_a_parity_is_given_only_when_proved(potential, domain, parities):
    spectrum = Problem(1, potential, domain).certify(range(2), 5)
    assert [spectrum.eigenfunction(k).parity for k in range(2)] == parities


def test_a_pencils_function_has_no_bound():
    assert Problem(1).galerkin(8).eigenvalues(0).eigenfunction(0).error is None


def test_the_plot_draws_each_function_on_its_level():
    spectrum = Problem(1, "x^2").certify(range(3), 5)
    figure = spectrum.plot()
    assert figure._repr_png_().startswith(b"\x89PNG")
    (axes,) = figure.axes
    assert [line.get_ydata()[0] for line in axes.lines] == pytest.approx([1, *map(float, spectrum)])
