"""The tridiagonal matrix H, which multiplies by x, and polynomials in it."""

from typing import Any

import sympy as sp

from fslverify.symbolic import formulas as f
from fslverify.symbolic.identity import Identity
from fslverify.symbolic.objects import PH, P, alpha, integral, j, m, n, q, w, x
from fslverify.symbolic.proofs.matrices import b_entry, q_entry
from fslverify.symbolic.records import Entry, Proof

u, v = sp.symbols("u v", integer=True, nonnegative=True)


def _rows() -> Proof:
    claim = Identity(sum(f.h_row(m)), 1, label="row m")
    return Proof([claim], [claim, Identity(f.h_row(0)[0], 0, label="row 0 has no entry on the left")])


def _multiplies() -> Proof:
    (left, right), (back, forth) = f.h_row(m), f.zeta(m)
    claim = Identity(integral(w**alpha * x * q(x) * P(m) * P(n)), left * q_entry(m - 1, n) + right * q_entry(m + 1, n))
    return Proof([claim], [Identity(left, back / forth, label="left"), Identity(right, 1 / forth, label="right")])


def _columns() -> Proof:
    def recurrence(entry: Any) -> sp.Expr:
        (left, right), (back, forth) = f.h_row(m), f.zeta(n)
        return forth * (left * entry(m - 1, n) + right * entry(m + 1, n)) - back * entry(m, n - 1)

    def free(row: Any, column: Any) -> sp.Symbol:
        return sp.Symbol(f"q[{row}, {column}]", real=True)

    claims = [
        Identity(entry(m, n), sp.Sum(PH(n, m, j - m, alpha) * entry(j, 0), (j, 0, m + n)))
        for entry in (b_entry, q_entry)
    ]
    return Proof(
        claims, [Identity(f.next_entry(free, m, n), recurrence(free), label="the recurrence for Q, through H")]
    )


def _upsilon() -> Proof:
    y = sp.Symbol("y", real=True)  # 1/m, in row m

    def entry(first: Any, second: Any, shift: int = 0) -> sp.Expr:
        return f.upsilon(first, second) * (1 + f.upsilon_slope(first - second) * y / (1 + shift * y))

    left, right = (sp.cancel(part.subs(m, 1 / y)) for part in f.h_row(m))
    both = right * entry(u, v + 1, 1) + left * entry(u + 1, v, -1)
    cases = [  # the entry, its degree, and its terms in P5: through H from the right and from the left, and two back
        ("the top diagonal", entry(u + 1, 0), u, right * entry(u, 0, 1), 0),
        ("the bottom diagonal", entry(0, v + 1), v, left * entry(0, v, -1), 0),
        ("the others", entry(u + 1, v + 1), u + v + 1, both, entry(u, v)),
    ]  # fmt: skip
    steps = [Identity(entry(0, 0), 1, label="degree 0")]
    for label, new, degree, product, old in cases:
        sides = new, f.zeta(degree)[1] * product - f.zeta(degree)[0] * old
        for order in (0, 1):
            lhs, rhs = (side.diff(y, order).xreplace({y: sp.S.Zero}) for side in sides)
            steps.append(Identity(lhs, rhs, label=f"{label}, order {order}"))
    exact, limit = PH(u + v, j - u + v, u - v, alpha), f.upsilon(u, v)
    claims = [
        Identity(sp.Limit(exact, j, sp.oo), limit),
        Identity(sp.Limit(j * (exact / sp.Limit(exact, j, sp.oo) - 1), j, sp.oo), f.upsilon_slope(u - v)),
    ]
    return Proof(claims, steps)


ENTRIES = [
    Entry("H-rows", "each row of $H$ sums to 1", "all rows, 0 < α ≤ 2", "A rational identity.", _rows),
    Entry(
        "H-multiplies", "the matrix $Q$ of $x q(x)$ is $H$ times that of $q$", "all m, n, 0 < α ≤ 2, any q",
        "Solve P5 for x P_m, and integrate. By induction, the matrix of a polynomial p is p(H) B.",
        _multiplies, ["P5"],
    ),
    Entry(
        "H-columns", "$b_n = P_n(H) b_0$ and $q_n = P_n(H) q_0$, for columns", "all n, 0 < α ≤ 2, any q",
        "The columns obey P5 with H in the place of x, so induct on n. B is Q for q = 1.",
        _columns, ["q-recurrence", "P5"],
    ),
    Entry(
        "upsilon", "$P_ℓ(H)_{j−k,j} = Υ_{ℓk} (1 + (α+1)k/(2j) + O(j^{−2}))$", "all ℓ, k = −ℓ, −ℓ + 2, …, ℓ, 0 < α ≤ 2",
        "Write ℓ = u + v and k = u − v, and induct on ℓ with P5. Each entry is a rational function of y, the "
        "reciprocal of its row. The steps compare orders 0 and 1 at y = 0; to that order y is 1/j.",
        _upsilon, ["P5"],
    ),
]  # fmt: skip
