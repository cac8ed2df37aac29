"""The entries of A, B and Q, and the recurrences that compute them."""

from typing import Any

import sympy as sp

from fslverify.symbolic import formulas as f
from fslverify.symbolic.identity import Identity
from fslverify.symbolic.objects import P, alpha, e, integral, j, k, m, n, q, r, s, w, x
from fslverify.symbolic.proofs.common import BELOW_TWO, PARITIES
from fslverify.symbolic.records import Entry, Proof


def q_entry(row: Any, column: Any) -> sp.Expr:
    return integral(w**alpha * q(x) * P(row) * P(column))


def b_entry(row: Any, column: Any) -> sp.Expr:
    return integral(w**alpha * P(row) * P(column))


def _a() -> Proof:
    claim = Identity(f.a(m), f.mu(m) * f.sigma(m), label="the product")
    return Proof([claim], [claim])


def _b() -> Proof:
    closed = f.b(2 * r + e, 2 * j + e)
    special = f.half_range_scale(e, alpha) * f.jacobi_product(r, j, s, s, f.half_parameter(e))
    claims = [Identity(b_entry(2 * r + e, 2 * j + e), closed, PARITIES), Identity(b_entry(2 * r, 2 * j + 1), 0)]
    return Proof(claims, [Identity(special, closed, PARITIES, "P4 with β = σ = s and γ = e − 1/2")])


def _b_product() -> Proof:
    product = f.theta() * f.h(2 * m + 2 * k) * f.t(2 * k)
    claims = [
        Identity(f.b(m, m + 2 * k), product, BELOW_TWO, "on and above the diagonal"),
        Identity(f.b(m + 2 * k, m), product, BELOW_TWO, "on and below the diagonal"),
    ]
    return Proof(claims, claims)


def _h() -> Proof:
    claim = Identity(f.h(k + 2), f.h_ratio(k + 2) * f.h(k), label="the ratio")
    return Proof([claim], [claim])


def _t() -> Proof:
    claim = Identity(f.t(2 * k + 2), f.t_ratio(2 * k + 2) * f.t(2 * k), BELOW_TWO, "the ratio")
    return Proof([claim], [claim])


def _b_steps() -> Proof:
    claims = [
        Identity(f.b(m, m), sp.gamma(alpha + 1) * f.h(2 * m), label="the diagonal"),
        Identity(f.b(m, m + 2 * k + 2), f.t_ratio(2 * k + 2) * f.b(m + 1, m + 2 * k + 1), label="a step away from it"),
    ]
    return Proof(claims, claims)


def _q() -> Proof:
    def near(degree: sp.Symbol, name: str) -> dict[sp.Expr, sp.Expr]:
        """P at three neighbouring degrees: two are free symbols, and P5 gives the third."""
        below, here = sp.symbols(f"{name}0:2", real=True)
        return {degree - 1: below, degree: here, degree + 1: f.zeta(degree)[1] * x * here - f.zeta(degree)[0] * below}

    rows, columns = near(m, "u"), near(n, "v")
    step = Identity(
        rows[m] * columns[n + 1], f.next_entry(lambda i, j: rows[i] * columns[j], m, n), label="the integrands"
    )
    return Proof([Identity(q_entry(m, n + 1), f.next_entry(q_entry, m, n))], [step])


ENTRIES = [
    Entry("a", "$a_m = μ_m σ_m$", "all m, 0 < α ≤ 2", "The Gammas in m cancel.", _a),
    Entry(
        "b", "the Gamma form of $b_{mn} = ∫ w^α P_m P_n$", "all m, n, 0 < α ≤ 2",
        "By P2 and P3, an odd m + n gives an odd integrand, and for an even one the substitution t = 2x² − 1 leads to "
        "P4. 1/Γ is 0 at its poles, which makes B banded at α = 2.",
        _b, ["P2", "P3", "P4", "half-range"],
    ),
    Entry(
        "b-product", "$b_{mn} = θ h_{m+n} t_{|n−m|}$", "all even m + n, 0 < α < 2",
        "Reflection of Γ. At α = 2 the product is 0·∞ for |n − m| ≤ 2, and only the Gamma form holds.",
        _b_product, ["b"],
    ),
    Entry("h-recurrence", "$h_k = h_{k−2} (k−1)/(k+1+2α)$", "all k ≥ 2, 0 < α ≤ 2", "Γ(z + 1) = zΓ(z).", _h),
    Entry(
        "t-recurrence", "$t_k = t_{k−2} (k−α−2)/(k+α)$", "all even k ≥ 2, 0 < α < 2",
        "Γ(z + 1) = zΓ(z). At α = 2, t_0 and t_2 are infinite.", _t,
    ),
    Entry(
        "b-recurrence", "$θ t_0 = Γ(α+1)$ and the recurrence for $t$ give $B$, even at $α = 2$",
        "all even m + n, 0 < α ≤ 2",
        "Both are stated for the Gamma form of b, which has no pole.", _b_steps, ["b"],
    ),
    Entry(
        "q-recurrence", "$q_{m,n+1}$ from the columns $n$ and $n−1$ of $Q$", "all m, n, 0 < α ≤ 2, any q",
        "The step is an identity for P_m P_(n+1), whatever the values u and v of the polynomials. Multiply it by "
        "w^α q and integrate.",
        _q, ["P5"],
    ),
]  # fmt: skip
