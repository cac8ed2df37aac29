"""Integrals of Jacobi polynomials: the paper's P1 and P4, and the two lemmas behind them."""

import sympy as sp

from fslverify.symbolic import formulas as f
from fslverify.symbolic.identity import Identity
from fslverify.symbolic.objects import Jacobi, P, beta, gamma, integral, k, m, n, p, s, w, x
from fslverify.symbolic.proofs.common import ALL_N, BETA_INTEGRAL, above, at_least, by_saalschuetz
from fslverify.symbolic.records import Entry, Proof

rho, sigma = sp.symbols("ρ σ", real=True)


def _jacobi_moment() -> Proof:
    over = {beta: above(-1), gamma: above(-1), rho: above(-1)}
    closed = f.jacobi_moment(n, rho, beta, gamma)
    term = f.jacobi_coefficient(n, k, beta, gamma) * 2 ** (rho + gamma + 1) * sp.beta(rho + k + 1, gamma + 1)
    claim = Identity(integral((1 - x) ** rho * (1 + x) ** gamma * Jacobi(n, beta, gamma, x)), closed, over)
    return Proof([claim], by_saalschuetz(term, closed, [n + beta + gamma + 1, rho + 1, beta + 1], over))


def _p1() -> Proof:
    top = f.jacobi_coefficient(n, n) * f.jacobi_moment(n, s + n, s, s) / 2**n
    return Proof([Identity(integral(w**s * P(n) ** 2), f.sigma(n))], [Identity(top, f.sigma(n), label="the top power")])


def _p4() -> Proof:
    halves = [  # together: β, σ and β + σ above −1
        {beta: at_least(0), sigma: above(-1), gamma: above(-1)},
        {beta: sp.Interval.open(-1, 0), sigma: above(-1 - beta), gamma: above(-1)},
    ]
    closed = f.jacobi_product(m, n, beta, sigma, gamma)
    product = (1 - x) ** (beta + sigma) * (1 + x) ** gamma * Jacobi(m, beta, gamma, x) * Jacobi(n, sigma, gamma, x)
    term = f.jacobi_coefficient(n, k, sigma, gamma) * f.jacobi_moment(m, beta + sigma + k, beta, gamma) / 2**k
    parameters = [n + sigma + gamma + 1, beta + sigma + 1, sigma + 1 - m]
    steps = [step for over in halves for step in by_saalschuetz(term, closed, parameters, over)]
    return Proof([Identity(integral(product), closed, over) for over in halves], steps)


def _half_range() -> Proof:
    t, over = 2 * x**2 - 1, {p: above(-1)}
    scale = f.half_range_scale(m, p)
    weight = (1 - x) ** p * (1 + x) ** (m - f.HALF)
    step = Identity(2 * x ** (2 * m) * w**p, scale * weight.subs(x, t) * t.diff(x),
                    {**over, x: sp.Interval.open(0, 1)}, "the integrands")  # fmt: skip
    return Proof([Identity(integral(x ** (2 * m) * w**p * t**k), scale * integral(weight * x**k), over)], [step])


ENTRIES = [
    Entry(
        "jacobi-moment", "the closed form of $∫ (1−x)^ρ (1+x)^γ P_n^{(β,γ)}$", "all n; β, γ, ρ > −1",
        "Integrate the series of P7 term by term. The sum is Saalschütz's.",
        _jacobi_moment, ["P7", "saalschuetz"], [BETA_INTEGRAL],
    ),
    Entry(
        "P1", "$∫ w^s P_n^2 = σ_n$", ALL_N,
        "Expand one factor in powers of 1 − x. By orthogonality only the top power counts.",
        _p1, ["P7", "jacobi-moment"],
    ),
    Entry(
        "P4", "the closed form of $∫ (1−x)^{β+σ} (1+x)^γ P_m^{(β,γ)} P_n^{(σ,γ)}$", "all m, n; β, γ, σ, β + σ > −1",
        "Expand the second polynomial by P7 and integrate each term. The sum is Saalschütz's. The paper omits "
        "β + σ > −1, without which the integral diverges.",
        _p4, ["P7", "jacobi-moment", "saalschuetz"],
    ),
    Entry(
        "half-range", "the substitution $t = 2x^2−1$ in $∫ x^{2m} w^p f(2x^2−1)$", "all m, p > −1, any f",
        "The integrand is even. On (0, 1), substitute t = 2x² − 1.", _half_range,
    ),
]  # fmt: skip
