"""How the kernel computes Q: through Chebyshev series of the P_n and Chebyshev moments of the weight."""

from typing import Any

import sympy as sp

from fslverify.symbolic import formulas as f
from fslverify.symbolic.identity import Identity
from fslverify.symbolic.objects import Jacobi, P, alpha, integral, j, k, n, p, w, x
from fslverify.symbolic.proofs.common import BETA_INTEGRAL, above, positive
from fslverify.symbolic.records import Entry, Proof

angle = sp.Symbol("θ", real=True)


def chebyshev(degree: Any) -> sp.Expr:
    return sp.chebyshevt(degree, x)


def _series(degree: sp.Expr) -> sp.Expr:
    return sp.Sum(f.connection(j, degree - j) * chebyshev(abs(degree - 2 * j)), (j, 0, degree))


def _connection() -> Proof:
    c, (back, forth) = f.connection, f.zeta(j + k + 1)
    steps = [
        Identity(c(0, 0), 1, label="degree 0"),
        Identity(c(j, k), c(k, j), label="symmetry"),
        Identity(c(n + 1, 0), f.zeta(n)[1] * c(n, 0) / 2, label="the outermost coefficient"),
        Identity(c(j + 1, k + 1), forth * (c(j, k + 1) + c(j + 1, k)) / 2 - back * c(j, k), label="the others"),
        positive(c(j, k), {}, "all are positive"),
    ]
    legendre = Identity(Jacobi(n, 0, 0, x), _series(n).xreplace({alpha: sp.S.Zero}))
    return Proof([Identity(P(n), _series(n)), legendre], steps)


def _product() -> Proof:
    def cosine(degree: Any) -> sp.Expr:
        return sp.cos(degree * angle)

    claim, step = (Identity(t(k + n) * t(k), f.chebyshev_product(t, k + n, k), label=label)
                   for t, label in ((chebyshev, ""), (cosine, "for j = k + n")))  # fmt: skip
    return Proof([claim], [step])


def _moments() -> Proof:
    over, (here, ahead) = {p: above(-1)}, f.chebyshev_moment_step(p, k)
    middle = sp.cos((k + 1) * angle)
    product_rule = -2 * (p + 1) * sp.cos(angle) * middle - sp.sin(angle) * middle.diff(angle)
    steps = [
        Identity(2 ** (2 * p + 1) * sp.beta(p + 1, p + 1), f.power_integral(0, p), over, "J_0 for c = −1"),
        Identity((w ** (p + 1)).diff(x), -2 * (p + 1) * x * w**p, over, "the derivative of the weight, and so J_1"),
        Identity(2 * product_rule, here * sp.cos(k * angle) - ahead * sp.cos((k + 2) * angle), over,
                 "the product rule at x = cos θ, over w^p"),
    ]  # fmt: skip
    derivative = 2 * sp.Derivative(w ** (p + 1) * chebyshev(k + 1), x)
    claims = [
        Identity(derivative, w**p * (here * chebyshev(k) - ahead * chebyshev(k + 2)), over),
        Identity(integral(w**p), f.power_integral(0, p), over),
    ]
    return Proof(claims, steps)


ENTRIES = [
    Entry(
        "chebyshev-series", "the Chebyshev series of $P_n$", "all n, 0 ≤ α ≤ 2",
        "The coefficient of exp(i(j − k)θ) in P_(j+k)(cos θ) obeys P5, where x is the mean of exp(±iθ). α = 0, which "
        "gives Legendre's polynomials, follows by continuity.",
        _connection, ["P5"],
    ),
    Entry(
        "chebyshev-product", "$2 T_j T_k = T_{j+k} + T_{j−k}$", "all j ≥ k", "T_k(cos θ) is cos(kθ).", _product,
    ),
    Entry(
        "chebyshev-moments", "the recurrence for $J_k = ∫_c^1 w^p T_k$", "all k, p > −1, −1 ≤ c ≤ 1",
        "Integrate the first claim from c to 1: (k + 2p + 3) J_(k+2) = (k − 2p − 1) J_k + 2 w^(p+1) T_(k+1) at c.",
        _moments, assumes=[BETA_INTEGRAL],
    ),
]  # fmt: skip
