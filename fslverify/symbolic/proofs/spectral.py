"""The operator itself: its constant η, the one assumed formula, and the spectral identity."""

import sympy as sp

from fslverify.symbolic import formulas as f
from fslverify.symbolic.identity import Identity
from fslverify.symbolic.objects import L, P, alpha, j, k, n, p, s, w, x
from fslverify.symbolic.proofs.common import ALL_N, BELOW_TWO, COMMUTES, DYDA, at_least, positive
from fslverify.symbolic.quadrature import check_dyda
from fslverify.symbolic.records import Entry, Proof


def _eta() -> Proof:
    over = {alpha: sp.Interval.open(0, 1) | sp.Interval.open(1, 2)}
    forms = Identity(f.eta(), f.eta_cosine(), over, "the two forms")
    return Proof([forms], [forms])


def _eta_at_one() -> Proof:
    claim = Identity(f.eta(), sp.pi, {alpha: 1}, "the value")
    smooth = sp.pi / (sp.gamma(alpha + 1) * sp.sin(sp.pi * s))
    return Proof([claim], [claim, Identity(f.eta(), smooth, BELOW_TWO, "a form with no pole")])


def _dyda() -> Proof:
    return Proof([Identity(L(w**p, alpha), f.dyda(p), {**BELOW_TWO, p: at_least(s)})], [], check_dyda)


def _claim(over: dict) -> Identity:
    return Identity(L(w**s * P(n), alpha), f.mu(n) * P(n), over)


def _spectral() -> Proof:
    degree, index = 2 * j + k, j + k  # x^(2 index), differentiated `degree` times, leaves x^k
    lhs = f.rodrigues_scale(degree) * f.dyda_coefficient(s + degree, index) * sp.factorial(2 * index) / sp.factorial(k)
    rhs = f.mu(degree) * f.gegenbauer_scale(degree) * f.gegenbauer_coefficient(degree, j)
    steps = [
        Identity(f.dyda_parts(s + n)[2], -n, BELOW_TWO, "Dyda's series for w^(s+n) ends at x^(2n)"),
        Identity(lhs, rhs, BELOW_TWO, "the coefficient of x^k, for n = 2j + k"),
    ]
    return Proof([_claim(BELOW_TWO)], steps)


def _spectral_at_two() -> Proof:
    over, c, power = {alpha: 2}, f.jacobi_coefficient, ((1 - x) / 2) ** k
    same, lowered = (k + 1) * (k + 2), -k * (k + 1)
    steps = [
        Identity(-(w * power).diff(x, 2), power * (same + lowered * 2 / (1 - x)), label="one term, differentiated"),
        Identity(same * c(n, k) + lowered.subs(k, k + 1) * c(n, k + 1), f.mu(n) * c(n, k), over, "power k"),
    ]
    return Proof([_claim(over)], steps)


def _spectral_at_one() -> Proof:
    over, (t, u) = {alpha: 1}, sp.symbols("θ ψ", real=True)
    sine, cosine = sp.sin((n + 1) * t), sp.cos((n + 1) * t)
    back, forth = f.zeta(n)
    plus, minus = sp.sin((t + u) / 2), sp.sin((t - u) / 2)

    def following(function: sp.Expr) -> sp.Expr:
        return function.subs(n, n + 1) + function.subs(n, n - 1)

    steps = [
        Identity(sine.subs(n, n + 1) / (n + 2), forth * sp.cos(t) * sine / (n + 1) - sp.sin(n * t) / (n + 2),
                 over, "sin((n + 1)θ)/(n + 1) obeys P5, so it is φ_n(cos θ)"),
        Identity(back * (n + 2), n, over, "the other coefficient of P5"),
        Identity((sine / (n + 1)).diff(t), cosine, label="the derivative of φ_n"),
        Identity((plus.diff(t) * minus - minus.diff(t) * plus) * (sp.cos(t) - sp.cos(u)), sp.sin(u) * plus * minus,
                 label="log|sin((θ + ψ)/2) / sin((θ − ψ)/2)| has the derivative sin ψ/(cos θ − cos ψ)"),
        Identity(following(cosine) - 2 * sp.cos(u) * cosine, 2 * (sp.cos(t) - sp.cos(u)) * cosine,
                 label="the recurrence under the integral"),
        Identity(following(sine), 2 * sp.cos(t) * sine, label="the sines have that recurrence"),
        Identity(sp.pi * (n + 1) / f.eta(), f.mu(n), over, "the eigenvalue"),
    ]  # fmt: skip
    return Proof([_claim(over)], steps)


def _mu_grows() -> Proof:
    claim = Identity(f.mu(n + 1), f.mu(n) * f.mu_ratio(n), label="the ratio")
    return Proof(
        [claim], [claim, positive(f.mu(n), {}, "μ_n > 0"), positive(f.mu_ratio(n) - 1, {}, "the ratio is above 1")]
    )


_IDENTITY = "$L φ_n = μ_n P_n$"
ENTRIES = [
    Entry(
        "eta", "the two forms of $η(α)$ agree", "0 < α < 2, α ≠ 1",
        "Reflection and duplication of Γ. At α = 1 the second form is 0·∞.", _eta,
    ),
    Entry(
        "eta-1", "$η(1) = π$, the limit of both forms", "α = 1",
        "The first form is continuous on (0, 2), and equals the second on both sides of 1.", _eta_at_one, ["eta"],
    ),
    Entry(
        "dyda", "Dyda's formula: $L w^p = C F(s+1/2, s−p; 1/2; x^2)$", "12 points with 0 < α < 2, p ≥ s",
        "This formula is assumed. It is compared with mpmath's quadrature of the singular integral that defines L, "
        "which tests η too.",
        _dyda, assumes=[DYDA],
    ),
    Entry(
        "spectral", _IDENTITY, "all n, 0 < α < 2",
        "L commutes with translations, hence with D. So by Rodrigues' formula L φ_n is a multiple of the n-th "
        "derivative of Dyda's polynomial L w^(s+n). Compare its coefficients with those of P6.",
        _spectral, ["dyda", "rodrigues", "P6"], [DYDA, COMMUTES],
    ),
    Entry(
        "spectral-1", _IDENTITY, "all n, α = 1",
        "This does without Dyda's formula. By parts, η L y at x is the principal value of ∫ y'(t)/(x − t) dt. With "
        "t = cos θ and x = cos ψ, η L φ_n = I_(n+1), where I_n = ∫ cos(nθ)/(cos θ − cos ψ) over (0, π). The logarithm "
        "vanishes at both ends and its singularity is symmetric, so I_0 = 0, and I_1 = π. Since cos((n + 1)θ) "
        "integrates to 0, I_n has the recurrence of the sines. So I_n = π sin(nψ)/sin ψ.",
        _spectral_at_one, ["P5", "eta-1"],
    ),
    Entry(
        "spectral-2", _IDENTITY, "all n, α = 2",
        "L is −D². Differentiate the series of P7, times w, term by term.", _spectral_at_two, ["P7"],
    ),
    Entry(
        "mu-grows", "$0 < μ_n < μ_{n+1}$", ALL_N, "Every bound on a tail replaces μ_n by the first μ left out.",
        _mu_grows,
    ),
]  # fmt: skip
