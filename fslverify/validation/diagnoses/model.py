"""The eigenvalues that a mistaken solver would find, in floats. Nothing here is proved."""

import math
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from fslverify.double import entries, jacobi
from fslverify.double.jacobi import Array

if TYPE_CHECKING:
    from fslverify.problem import Problem

LARGEST = 400  # the most modes; above it a diagnosis would take longer than the proof
_HUGE = 1e150


def modes_for(top: int) -> int:
    """Enough modes for the indices up to `top`, in steps that let runs share them."""
    return max(64, 16 * math.ceil((1.7 * top + 24) / 16))


def _angles(size: int) -> Array:
    count = max(512, 4 * size)
    return (np.arange(count) + 0.5) * math.pi / count


@lru_cache(maxsize=16)
def _modes(alpha: float, size: int, spectral: bool) -> tuple[Array, Array]:
    """Eigenvalues for q = 0 on (−1, 1), and eigenfunctions at the points cos θ, times the root of each point's weight."""
    theta = _angles(size)
    root_weight = np.sqrt(np.sin(theta) * math.pi / len(theta))
    if spectral:
        waves = np.arange(1, size + 1) * math.pi / 2
        return waves**alpha, np.sin(np.outer(waves, np.cos(theta) + 1)) * root_weight
    norms = entries.stiffness(alpha, size) ** -0.5
    inverses, vectors = np.linalg.eigh(entries.mass(alpha, size) * np.outer(norms, norms))
    inverses, vectors = np.maximum(inverses[::-1], 1e-11 * inverses[-1]), vectors[:, ::-1]
    basis = np.array(list(jacobi.at_points(alpha, size, np.cos(theta)))) * np.sin(theta) ** alpha * root_weight
    return 1 / inverses, (vectors * norms[:, None] / np.sqrt(inverses)).T @ basis


class Model:
    """A problem on `size` modes. Unlike `fslverify.double`, it takes any α > 0, as a solver that confuses α and s does."""

    def __init__(self, problem: "Problem", size: int) -> None:
        self.problem, self.size = problem, size
        self.alpha, self.interval = float(problem.alpha), problem.interval
        self.potential = self.sample(self.interval)
        self.is_free = not self.potential.any()
        self.floor = float(self.potential.min())
        self._coupling: Array | None = None

    def sample(self, interval: tuple[float, float]) -> Array:
        """q at the quadrature points of an interval."""
        a, b = interval
        return np.asarray(self.problem.potential_at((a + b) / 2 + (b - a) / 2 * np.cos(_angles(self.size))))

    def eigenvalues(
        self,
        *,
        factor: float = 1.0,
        weight: float = 1.0,
        alpha: float | None = None,
        interval: tuple[float, float] | None = None,
        spectral: bool = False,
    ) -> Array:
        """Those of factor × L + weight × q, from the smoothest mode on; NaN where q cannot be had on the interval."""
        order, (a, b) = alpha or self.alpha, interval or self.interval
        free, shapes = _modes(order, self.size, spectral)
        diagonal = factor * free * ((b - a) / 2) ** -order
        q = self.potential if interval is None else self.sample(interval)
        if not (np.abs(q).max() < _HUGE and np.abs(diagonal).max() < _HUGE):
            return np.full(self.size, np.nan)
        if not weight or not np.ptp(q):
            return diagonal + weight * q[0]
        usual = alpha is None and interval is None and not spectral
        coupling = self._coupling if usual and self._coupling is not None else (shapes * q) @ shapes.T
        if usual:
            self._coupling = coupling
        values = np.linalg.eigvalsh(np.diag(diagonal) + weight * coupling, "U")
        return values[::-1] if factor < 0 else values
