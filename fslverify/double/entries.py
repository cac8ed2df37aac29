"""The entries of A_N, B_N and Q_N on (−1, 1), by the recurrences of the paper's section 3."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fslverify.double import jacobi
from fslverify.double.jacobi import Array, Function


def stiffness(alpha: float, size: int) -> Array:
    """The diagonal of A_N."""
    return 2 ** (alpha + 1) * math.gamma(alpha / 2 + 1) ** 2 / (2 * np.arange(size) + alpha + 1)


def hankel_factor(alpha: float, count: int) -> Array:
    """h_j for j < `count`, with 0 at odd j."""
    j = np.arange(2, count, 2)
    h = np.zeros(count)
    h[::2] = np.cumprod([math.sqrt(math.pi) / math.gamma(alpha + 1.5), *((j - 1) / (j + 1 + 2 * alpha))])
    return h


def toeplitz_factor(alpha: float, count: int) -> Array:
    """θ_α t_j for j < `count`, with 0 at odd j. At α = 2 the factors are 0 and ∞, but θ_α t_0 is always Γ(α + 1)."""
    j = np.arange(2, count, 2)
    t = np.zeros(count)
    t[::2] = np.cumprod([math.gamma(alpha + 1), *((j - 2 - alpha) / (j + alpha))])
    return t


def mass(alpha: float, size: int) -> Array:
    """B_N: the entrywise product of a Hankel and a Toeplitz matrix."""
    t = toeplitz_factor(alpha, size)
    hankel = sliding_window_view(hankel_factor(alpha, 2 * size - 1), size)
    return hankel * sliding_window_view(np.concatenate([t[:0:-1], t]), size)[::-1]


def multiplication(alpha: float, length: int) -> Function:
    """The paper's tridiagonal operator 𝓗, cut to `length`. Each use spoils one more entry at the end of a vector."""
    m = np.arange(length)
    below, above = (m / (2 * m + 1 + alpha))[1:], ((m + 1 + alpha) / (2 * m + 1 + alpha))[:-1]

    def apply(z: Array) -> Array:
        result = np.zeros(length)
        np.multiply(above, z[1:], out=result[:-1])
        result[1:] += below * z[:-1]
        return result

    return apply


def first_column(alpha: float, legendre: Array, count: int) -> Array:
    """q_{m0} for m < `count`, as q_L(𝓗) b_0, from the Legendre coefficients of q_L."""
    length = count + len(legendre)
    b = hankel_factor(alpha, length) * toeplitz_factor(alpha, length)
    column = np.zeros(count)
    terms = jacobi.sequence(0.0, len(legendre), b, multiplication(alpha, length))
    for coefficient, term in zip(legendre, terms, strict=True):
        column += coefficient * term[:count]
    return column


def from_first_column(alpha: float, column: Array) -> Array:
    """Q_N from q_{m0}, m < 2N − 1, by the column recurrence q_n = P_n(𝓗) q_0."""
    size = (len(column) + 1) // 2
    matrix = np.empty((size, size))
    for n, q in enumerate(jacobi.sequence(alpha, size, column, multiplication(alpha, len(column)))):
        # Above the diagonal the recurrence cancels, so those entries come from symmetry.
        matrix[n, n:] = matrix[n:, n] = q[n:size]
    return matrix
