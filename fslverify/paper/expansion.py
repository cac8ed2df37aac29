"""Estimates of an eigenfunction's coefficients c_n, of the paper's ĉ_n, and of the truncation error, for q = e^x."""

import math

import numpy as np

from fslverify import double
from fslverify.paper.lab import Lab
from fslverify.problem import Problem

POTENTIAL = "exp(x)"


class Expansion:
    """The eigenvalues are the operator's. The coefficients are those of a large pencil, in double precision."""

    def __init__(self, lab: Lab, alpha: str, indices: list[int], size: int) -> None:
        self._alpha, self._indices = float(alpha), indices
        self._true = lab.operator(Problem(alpha, POTENTIAL), indices, 17)
        lab.step(f"eigenvectors of size {size} in double precision, α = {alpha}")
        self._vectors = double.solve(alpha, POTENTIAL, size=size, indices=indices).coefficients
        a, self._b, self._q = double.matrices(alpha, POTENTIAL, size=size)
        self._a = a.diagonal().copy()

    def _coupling(self, k: int, rows: int | slice, columns: slice) -> np.ndarray:
        return float(self._true[k]) * self._b[rows, columns] - self._q[rows, columns]

    def coefficients(self, k: int) -> np.ndarray:
        """c_n, with Σ c_n = 1. A pass through a_n c_n = Σ (λ b_nm − q_nm) c_m lifts small ones out of the noise."""
        everything = slice(None)
        c = self._coupling(k, everything, everything) @ self._vectors[:, self._indices.index(k)] / self._a
        return c / c.sum()

    def predicted(self, k: int) -> np.ndarray:
        """ĉ_n, which the paper derives from the eigenfunction's behaviour at the ends."""
        c, alpha = self.coefficients(k), self._alpha
        even, odd = c[::2].sum(), c[1::2].sum()  # the parts of y/(1 − x²)^(α/2) at x = 1
        gap, slope = float(self._true[k]) - math.cosh(1), math.sinh(1)
        nu = [gap * even - slope * odd / (3 + alpha), gap * odd - slope * even, slope * odd * (2 + alpha) / (3 + alpha)]
        return self._b[:, :3] @ [nu[0], nu[1], -nu[2]] / self._a

    def truncation_error(self, k: int, m: int, sizes: list[int]) -> dict[int, float]:
        """τ_m for each size N, with m = −1 for the last entry. As a sum over n ≥ N it has no cancellation."""
        c = self.coefficients(k)
        return {size: float(self._coupling(k, m % size, slice(size, None)) @ c[size:]) for size in sizes}
