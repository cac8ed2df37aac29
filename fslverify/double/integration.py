"""Composite Gauss-Jacobi quadrature for ∫ (1 − x²)^α q(x) p(x) dx, with p a polynomial and q only integrable.

One Gauss-Jacobi rule converges very slowly across a jump or a singularity of q. So (−1, 1) is cut into panels, which
are halved where q is rough. The two end panels carry the Jacobi weight, and the others use Gauss-Legendre nodes.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy.special import roots_jacobi

from fslverify.double import jacobi
from fslverify.double.jacobi import Array, Function

_ORDER = 32
_PHASE = 40  # radians of the polynomial's oscillation that one panel integrates to rounding error
_MAX_PANELS = 4000
_TOLERANCE = 2e-15

_NODES, _WEIGHTS = legendre.leggauss(_ORDER)
_TO_COEFFICIENTS = np.linalg.inv(legendre.legvander(_NODES, _ORDER - 1)).T
_TO_TAIL = _TO_COEFFICIENTS[:, -4:]
_TO_EDGES = _TO_COEFFICIENTS @ legendre.legvander(np.array([-1.0, 1.0]), _ORDER - 1).T


@dataclass(frozen=True)
class Rule:
    """Nodes, weights that include (1 − x²)^α, q at the nodes, and the estimated error of ∫ (1 − x²)^α q."""

    alpha: float
    nodes: Array
    weights: Array
    values: Array
    error: float

    @property
    def magnitude(self) -> float:
        """The weighted mean of |q|."""
        return float(self.weights @ np.abs(self.values) / self.weights.sum())

    def moments(self, count: int) -> Array:
        """∫ (1 − x²)^α q P_m for m < `count`."""
        weighted = self.weights * self.values
        return np.array([weighted @ p for p in jacobi.at_points(self.alpha, count, self.nodes)])


def adapted_rule(q: Function, alpha: float, degree: int, spacing: float, rounds: int = 1000) -> Rule:
    """A rule for q times polynomials up to `degree`, after at most `rounds` rounds of halving.

    `spacing` is the least step in x that q can tell apart.
    """
    half = math.ceil(math.pi / 2 * degree / _PHASE) + 8
    edges = np.sin(np.pi / 2 * np.arange(-half, half + 1) / half)
    panels = _assess(q, alpha, edges[:-1], edges[1:], spacing)
    for _ in range(rounds):
        left, right, errors, masses, noise = panels.T
        divisible = right - left > 4096 * spacing
        gain = np.where(divisible & (errors > noise), errors, 0.0)
        if len(panels) >= _MAX_PANELS or gain.sum() <= _TOLERANCE * masses.sum() + errors[~divisible].sum() / 8:
            break
        worst = gain >= gain.max() / 8
        middle = (left[worst] + right[worst]) / 2
        halves = _assess(q, alpha, np.append(left[worst], middle), np.append(middle, right[worst]), spacing)
        panels = np.vstack([panels[~worst], halves])
    left, right, errors, _, _ = panels[np.argsort(panels[:, 0])].T
    nodes, weights = _gauss_legendre(alpha, left, right)
    t, w = roots_jacobi(_ORDER, 0.0, alpha)
    for row, side in (0, -1.0), (-1, 1.0):
        radius = (right[row] - left[row]) / 2
        distance = radius * (1 + t)
        nodes[row] = side * (1 - distance)
        weights[row] = w * radius ** (alpha + 1) * (2 - distance) ** alpha
    return Rule(alpha, nodes.ravel(), weights.ravel(), q(nodes.ravel()), float(errors.sum()))


def _gauss_legendre(alpha: float, left: Array, right: Array) -> tuple[Array, Array]:
    radius = (right - left)[:, None] / 2
    nodes = (left + right)[:, None] / 2 + radius * _NODES
    return nodes, radius * _WEIGHTS * ((1 - nodes) * (1 + nodes)) ** alpha


def _assess(q: Function, alpha: float, left: Array, right: Array, spacing: float) -> Array:
    """A row for each panel: its ends, its estimated error, the integral of |q|, and the error due to rounding x."""
    nodes, weights = _gauss_legendre(alpha, left, right)
    points = np.column_stack([nodes, left + 2 * spacing, right - 2 * spacing])
    values, at_edges = np.hsplit(q(points.ravel()).reshape(points.shape), [_ORDER])
    # Without its mean, a nearly constant q leaves no rounding noise in the tail.
    mean = values.mean(axis=1, keepdims=True)
    tail = np.abs((values - mean) @ _TO_TAIL).max(axis=1)
    # A jump between an edge and the first node shows only in the value at the edge.
    hidden = np.abs((values - mean) @ _TO_EDGES + mean - at_edges) * weights[:, [0, -1]]
    errors = tail * weights.sum(axis=1) + hidden.sum(axis=1)
    noise = 4 * spacing * np.abs(np.diff(values)).sum(axis=1) / (right - left) * weights.sum(axis=1)
    return np.column_stack([left, right, errors, (weights * np.abs(values)).sum(axis=1), noise])
