"""The closed forms for the boundary powers x^e w^p."""

import sympy as sp

from fslverify.symbolic import formulas as f
from fslverify.symbolic.identity import Identity
from fslverify.symbolic.objects import L, P, alpha, e, integral, k, m, p, p2, r, s, w, x
from fslverify.symbolic.proofs.common import (
    BELOW_TWO,
    BETA_INTEGRAL,
    COMMUTES,
    DYDA,
    PARITIES,
    above,
    at_least,
    positive,
)
from fslverify.symbolic.records import Entry, Proof


def _power_integral() -> Proof:
    over = {p: above(-1)}
    euler = 2 ** (p + m + f.HALF) * sp.beta(p + 1, m + f.HALF)
    step = Identity(f.half_range_scale(m, p) * euler, f.power_integral(m, p), over, "Euler's integral")
    return Proof([Identity(integral(x ** (2 * m) * w**p), f.power_integral(m, p), over)], [step])


def _mass() -> Proof:
    over = {**PARITIES, p: above(-f.HALF), p2: above(-f.HALF)}
    step = Identity(f.power_integral(e, p + p2), f.mass(e, p, p2), over, "the integral with m = e")
    return Proof([Identity(integral(x ** (2 * e) * w ** (p + p2)), f.mass(e, p, p2), over)], [step])


def _moment() -> Proof:
    over = {**PARITIES, p: above(-1 - s)}
    special = f.half_range_scale(e, p + s) * f.jacobi_moment(r, p + s, s, f.half_parameter(e))
    claim = Identity(integral(x**e * w ** (p + s) * P(2 * r + e)), f.moment(e, p, r), over)
    return Proof([claim], [Identity(special, f.moment(e, p, r), over, "the moment with ρ = p + s and γ = e − 1/2")])


def _energy_claim(over: dict) -> Identity:
    return Identity(integral(L(x**e * w**p, alpha) * x**e * w**p2), f.energy(e, p, p2), {**PARITIES, **over})


def _energy() -> Proof:
    over = {**BELOW_TWO, p: at_least(s), p2: at_least(s)}
    coefficients = [f.dyda_coefficient(p, k), -f.dyda_coefficient(p + 1, k + 1) * (k + 1) / (p + 1)]  # of x^(2k+e)
    steps = [Identity(x * w**p, -(w ** (p + 1)).diff(x) / (2 * p + 2), over, "an odd power is a derivative")]
    for parity, coefficient in enumerate(coefficients):
        a, b, c = s + parity + f.HALF, s - p, parity + f.HALF + p2 + 1
        term = coefficient * f.power_integral(k + parity, p2)
        first = term.xreplace({k: sp.S.Zero})
        steps += [
            Identity(term, first * sp.rf(a, k) * sp.rf(b, k) / (sp.rf(c, k) * sp.factorial(k)), over,
                     f"e = {parity}: term k is Gauss's, for (a, b, c) = {(a, b, c)}"),
            positive(c - a, over, f"e = {parity}: c > a"),
            Identity(first * f.gauss_sum(a, b, c), f.energy(parity, p, p2), over, f"e = {parity}: the sum"),
        ]  # fmt: skip
    return Proof([_energy_claim(over)], steps)


def _energy_at_two() -> Proof:
    over = {alpha: 2, p: at_least(1), p2: at_least(1)}
    steps = []
    for parity in (0, 1):
        slopes = [parity * w - 2 * power * x**2 if parity else -2 * power * x for power in (p, p2)]
        terms = sp.Poly(slopes[0] * slopes[1], x).terms()
        total = sum(c * f.power_integral(degree // 2, p + p2 - 2) for (degree,), c in terms)
        steps += [
            Identity((x**parity * w**p).diff(x), slopes[0] * w ** (p - 1), over, f"e = {parity}: the derivative"),
            Identity(total, f.energy(parity, p, p2), over, f"e = {parity}: the integral of the two derivatives"),
        ]
    return Proof([_energy_claim(over)], steps)


def _green() -> Proof:
    over = {**PARITIES, p: at_least(0), p2: at_least(0)}
    term = f.moment(e, p, r) * f.moment(e, p2, r) / f.a(2 * r + e)
    step = Identity(term, f.green_scale(e, p, p2) * f.series_term(e, p, p2, r), over, "term r")
    return Proof([step], [step])


_ENERGY = "the closed form of $⟨L x^e w^p, x^e w^{p'}⟩$"
ENTRIES = [
    Entry(
        "power-integral", "$∫ x^{2m} w^p = Γ(m+1/2) Γ(p+1) / Γ(p+m+3/2)$", "all m, p > −1",
        "Substitute t = 2x² − 1.", _power_integral, ["half-range"], [BETA_INTEGRAL],
    ),
    Entry(
        "mass", "$⟨x^e w^p, x^e w^{p'}⟩ = B(h, p+p'+1)$", "p, p' > −1/2",
        "The exponents add.", _mass, ["power-integral"],
    ),
    Entry(
        "moment", "the closed form of $⟨x^e w^p, φ_{2r+e}⟩$", "all r, p > −1 − s, 0 < α ≤ 2",
        "By P2 and P3, the substitution t = 2x² − 1 gives a moment of one Jacobi polynomial.",
        _moment, ["P2", "P3", "half-range", "jacobi-moment"],
    ),
    Entry(
        "energy", _ENERGY, "p, p' ≥ s, 0 < α < 2",
        "Integrate Dyda's series, or its derivative if e = 1, term by term against x^e w^p'. That is allowed, since "
        "all but finitely many terms have one sign. The sum is Gauss's.",
        _energy, ["dyda", "gauss", "power-integral"], [DYDA, COMMUTES],
    ),
    Entry(
        "energy-2", _ENERGY, "p, p' ≥ 1, α = 2",
        "By parts, this is the integral of the product of the derivatives: a few Beta integrals.",
        _energy_at_two, ["power-integral"],
    ),
    Entry(
        "green", "$⟨G x^e w^p, x^e w^{p'}⟩$ is the stated multiple of $S(p, p')$", "p, p' ≥ 0, 0 < α ≤ 2",
        "By the spectral identity and completeness, G = Σ φ_n ⊗ φ_n / a_n. Only the parity e counts, and the two "
        "series agree term by term.",
        _green, ["moment", "a", "P1", "spectral", "spectral-2"], ["completeness"],
    ),
]  # fmt: skip
