"""The paper's properties P2, P3 and P5 to P7 of the Jacobi polynomials, and Rodrigues' formula."""

from functools import partial
from typing import Any

import sympy as sp

from fslverify.symbolic import formulas as f
from fslverify.symbolic.identity import Identity
from fslverify.symbolic.objects import Jacobi, P, beta, gamma, j, k, n, r, s, w, x
from fslverify.symbolic.proofs.common import ALL_N, above, positive
from fslverify.symbolic.records import Entry, Proof

z = sp.Symbol("z", real=True)


def _operator(y: sp.Expr, first: Any, second: Any, variable: sp.Symbol = x) -> sp.Expr:
    """Jacobi's differential operator, applied to y."""
    drift = second - first - (first + second + 2) * variable
    return (1 - variable**2) * y.diff(variable, 2) + drift * y.diff(variable)


def _eigenvalue(degree: Any, first: Any, second: Any) -> sp.Expr:
    return -degree * (degree + first + second + 1)


def _jet(name: str, at: sp.Expr) -> sp.Expr:
    """A function of z whose value and first two derivatives at z = `at` are free symbols."""
    return sum(c * (z - at) ** i / sp.factorial(i) for i, c in enumerate(sp.symbols(f"{name}0:3", real=True)))


def _p7() -> Proof:
    over = {beta: above(-1), gamma: above(-1)}
    coefficient = partial(f.jacobi_coefficient, n, beta=beta, gamma_=gamma)
    power, weight = ((1 - x) / 2) ** k, (1 - x) ** beta * (1 + x) ** gamma
    lowered = k * (k + beta) * power * 2 / (1 - x) + _eigenvalue(k, beta, gamma) * power
    gap = _eigenvalue(k, beta, gamma) - _eigenvalue(n, beta, gamma)
    u, v = _jet("u", x), _jet("v", x)
    symmetry = weight * (v * _operator(u, beta, gamma, z) - u * _operator(v, beta, gamma, z))
    flux = ((1 - z**2) * weight.subs(x, z) * (v * u.diff(z) - u * v.diff(z))).diff(z)
    steps = [
        Identity(coefficient(0), 1, over, "the value at 1"),
        Identity(_operator(power, beta, gamma), lowered, over, "the operator on one power of (1 − x)/2"),
        Identity((k + 1) * (k + 1 + beta) * coefficient(k + 1), -gap * coefficient(k), over, "the equation, power k"),
        Identity(symmetry.subs(z, x), flux.subs(z, x), over, "the operator is symmetric, for any u and v"),
        positive(gap.subs(n, k + j + 1), over, "degrees k and k + j + 1 have different eigenvalues"),
    ]
    series = sp.Sum(coefficient(k) * power, (k, 0, n))
    return Proof([Identity(Jacobi(n, beta, gamma, x), series, over)], steps)


def _halved(parity: int) -> Proof:
    second, degree, at = f.half_parameter(parity), 2 * r + parity, sp.Symbol("t", real=True)
    inner = _jet("u", at)
    outer = x**parity * inner.subs(z, 2 * x**2 - 1)
    lhs = _operator(outer, s, s) - _eigenvalue(degree, s, s) * outer
    rhs = 4 * x**parity * (_operator(inner, s, second, z) - _eigenvalue(r, s, second) * inner).subs(z, at)
    step = Identity(lhs.subs(at, 2 * x**2 - 1), rhs.subs(at, 2 * x**2 - 1), label="one equation becomes the other")
    return Proof([Identity(P(degree), x**parity * Jacobi(r, s, second, 2 * x**2 - 1))], [step])


def _p5() -> Proof:
    c, (back, forth) = f.jacobi_coefficient, f.zeta(n + 1)
    step = forth * (c(n + 1, k + 1) - 2 * c(n + 1, k)) - back * c(n, k + 1)
    steps = [
        Identity(c(1, 0) + c(1, 1) * (1 - x) / 2, f.zeta(0)[1] * x, label="degree 1"),
        Identity(c(n + 2, 0), forth * c(n + 1, 0) - back * c(n, 0), label="degree n + 2, power 0"),
        Identity(c(n + 2, k + 1), step, label="degree n + 2, power k + 1"),
    ]
    return Proof([Identity(P(n + 1), f.zeta(n)[1] * x * P(n) - f.zeta(n)[0] * P(n - 1))], steps)


def _p6() -> Proof:
    def c(degree: Any, index: Any) -> sp.Expr:
        return f.gegenbauer_scale(degree) * f.gegenbauer_coefficient(degree, index)

    degree = 2 * j + k + 1
    back, forth = f.zeta(degree)
    steps = [
        Identity(c(0, 0), 1, label="degree 0"),
        Identity(c(n + 1, 0), f.zeta(n)[1] * c(n, 0), label="the leading coefficients"),
        Identity(c(degree + 1, j + 1), forth * c(degree, j + 1) - back * c(degree - 1, j), label="the others"),
    ]
    explicit = sp.Sum(f.gegenbauer_coefficient(n, j) * x ** (n - 2 * j), (j, 0, sp.floor(n / 2)))
    gegenbauer = sp.gegenbauer(n, s + f.HALF, x)
    return Proof([Identity(P(n), f.gegenbauer_scale(n) * gegenbauer), Identity(gegenbauer, explicit)], steps)


def _rodrigues() -> Proof:
    over, c, power = {beta: above(0)}, f.jacobi_coefficient, ((1 - x) / 2) ** k
    same, raised = -2 * (k + beta + 1), 2 * (k + 2 * beta + 2)
    lhs = same.subs(k, k + 1) * c(n, k + 1, beta + 1, beta + 1) + raised * c(n, k, beta + 1, beta + 1)
    steps = [
        Identity(f.rodrigues_scale(0, beta), 1, over, "n = 0"),
        Identity((w ** (beta + 1) * power).diff(x), w**beta * power * (same + raised * (1 - x) / 2), over,
                 "the derivative of one term"),
        Identity(same.subs(k, 0) * c(n, 0, beta + 1, beta + 1), -2 * (beta + 1) * c(n + 1, 0, beta, beta), over,
                 "power 0"),
        Identity(lhs, -2 * (beta + 1) * c(n + 1, k + 1, beta, beta), over, "power k + 1"),
        Identity(f.rodrigues_scale(n, beta + 1), -2 * (beta + 1) * f.rodrigues_scale(n + 1, beta), over, "the scale"),
    ]  # fmt: skip
    return Proof([Identity(w**s * P(n), f.rodrigues_scale(n) * sp.Derivative(w ** (s + n), (x, n)))], steps)


_HALVED = (
    "The right side is a polynomial, is 1 at x = 1, and solves the differential equation of the left side. By the "
    "recurrence for the coefficients in P7, there is only one such polynomial."
)
ENTRIES = [
    Entry(
        "P7", "$P_n^{(β,γ)} = F(−n, n+β+γ+1; β+1; (1−x)/2)$", "all n, β > −1, γ > −1",
        "The series is a polynomial of degree n, is 1 at x = 1, and solves Jacobi's differential equation. That "
        "operator is symmetric for the weight, its flux vanishes at ±1, and its eigenvalues differ. So the series are "
        "the orthogonal polynomials.",
        _p7,
    ),
    Entry("P2", "$P_{2r}(x) = P_r^{(s,−1/2)}(2x^2−1)$", "all r, 0 < α ≤ 2", _HALVED, partial(_halved, 0), ["P7"]),
    Entry("P3", "$P_{2r+1}(x) = x P_r^{(s,1/2)}(2x^2−1)$", "all r, 0 < α ≤ 2", _HALVED, partial(_halved, 1), ["P7"]),
    Entry(
        "P5", "$P_{n+1} = ζ_{n1} x P_n − ζ_{n0} P_{n−1}$", ALL_N,
        "Compare the coefficients of each power of (1 − x)/2.", _p5, ["P7"],
    ),
    Entry(
        "P6", "$P_n = Γ(α+1) n! C_n^{(s+1/2)} / Γ(n+α+1)$", ALL_N,
        "Gegenbauer's polynomial is defined by its coefficients, as in the second claim. Scaled, these obey P5, with "
        "1/Γ = 0 beyond the last one.",
        _p6, ["P5"],
    ),
    Entry(
        "rodrigues", "$φ_n = (−1)^n D^n w^{s+n} / (2^n (s+1)_n)$", ALL_N,
        "Induction on n, for every parameter β > 0 at once. Power by power, the derivative of w^(β+1) P_n^(β+1,β+1) is "
        "−2(β + 1) w^β P_(n+1)^(β,β).",
        _rodrigues, ["P7"],
    ),
]  # fmt: skip
