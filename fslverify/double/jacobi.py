"""The Jacobi polynomials P_n of weight (1 − x²)^(α/2), with P_n(1) = 1. At α = 0 they are Legendre's."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Function = Callable[[Array], Array]


def zeta(alpha: float, n: int) -> tuple[float, float]:
    """The paper's ζ_{n,1} and ζ_{n,0}, in P_{n+1} = ζ_{n,1} x P_n − ζ_{n,0} P_{n−1}."""
    return (2 * n + 1 + alpha) / (n + 1 + alpha), n / (n + 1 + alpha)


def sequence(alpha: float, count: int, start: Array, times_x: Function) -> Iterator[Array]:
    """Yield P_n(X) `start` for n < `count`, where `times_x` applies the operator X and returns a new array."""
    previous, current = np.zeros_like(start), start
    for n in range(count):
        yield current
        one, zero = zeta(alpha, n)
        following = times_x(current)
        following *= one
        following -= zero * previous
        previous, current = current, following


def at_points(alpha: float, count: int, x: Array) -> Iterator[Array]:
    """Yield P_n(x) for n < `count`."""
    return sequence(alpha, count, np.ones_like(x), lambda values: x * values)


def series(alpha: float, coefficients: Array, x: Array) -> Array:
    """Σ c_n P_n(x)."""
    total = np.zeros_like(x)
    for coefficient, values in zip(coefficients, at_points(alpha, len(coefficients), x), strict=True):
        total += coefficient * values
    return total
