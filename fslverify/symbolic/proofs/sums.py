"""Two classical sums, proved by telescoping so that they need not be assumed."""

from typing import Any

import sympy as sp

from fslverify.symbolic import formulas as f
from fslverify.symbolic.identity import Identity
from fslverify.symbolic.objects import j, k, n
from fslverify.symbolic.proofs.common import above, decays
from fslverify.symbolic.records import Entry, Proof

a, b, c = sp.symbols("a b c", real=True)


def _saalschuetz() -> Proof:
    def term(size: Any, index: Any) -> sp.Expr:
        return f.saalschuetz_term(size, index, a, b, c)

    def factor(size: Any) -> sp.Expr:
        return (c - a + size) * (c - b + size)

    def carry(size: Any, index: Any) -> sp.Expr:
        return (a + index) * (b + index) * term(size, index)

    size = k + j + 1
    inner = factor(size) * term(size, k + 1) + carry(size, k) - carry(size, k + 1)
    steps = [
        Identity(term(0, 0), f.saalschuetz_sum(0, a, b, c), label="n = 0"),
        Identity(term(n + 1, 0), factor(n) * term(n, 0) - carry(n, 0), label="the first term for n + 1"),
        Identity(term(size + 1, k + 1), inner, label="the inner terms for n + 1, with n = k + j + 1"),
        Identity(term(n + 1, n + 1), carry(n, n), label="the last term for n + 1"),
        Identity(f.saalschuetz_sum(n + 1, a, b, c), factor(n) * f.saalschuetz_sum(n, a, b, c), label="the right side"),
    ]
    return Proof([Identity(sp.Sum(term(n, k), (k, 0, n)), f.saalschuetz_sum(n, a, b, c))], steps)


def _gauss() -> Proof:
    # c > a + b and c > 0 follow from b ≤ 0 < a < c, which is all that the energy needs.
    over = {a: above(0), b: sp.Interval(-sp.oo, 0), c: above(a)}

    def term(third: sp.Expr, index: Any) -> sp.Expr:
        return sp.rf(a, index) * sp.rf(b, index) / (sp.rf(third, index) * sp.factorial(index))

    def carry(index: Any) -> sp.Expr:
        return c * index * term(c, index)

    left, right = c * (c - a - b), (c - a) * (c - b)
    closed = f.gauss_sum(a, b, c)
    steps = [
        Identity(left * term(c, k) - right * term(c + 1, k), carry(k) - carry(k + 1), over, "the terms telescope"),
        *decays(lambda index: term(c, index), [a, b], [c, 1], over, faster_than=1),
        Identity(left * closed, right * f.gauss_sum(a, b, c + 1), over, "the right side has the same recurrence"),
        Identity(closed * sp.gamma(c - a) * sp.gamma(c - b), sp.gamma(c) * sp.gamma(c - a - b), over,
                 "the right side is a balanced quotient of Gammas"),
    ]  # fmt: skip
    return Proof([Identity(sp.Sum(term(c, k), (k, 0, sp.oo)), closed, over)], steps)


ENTRIES = [
    Entry(
        "saalschuetz", "Saalschütz's sum, with denominators cleared", "all n, real a, b, c",
        "Induction on n. Added over k, the carries cancel, so both sides gain the factor (c − a + n)(c − b + n).",
        _saalschuetz,
    ),
    Entry(
        "gauss", "Gauss's sum of the hypergeometric series at 1", "b ≤ 0 < a < c",
        "The terms are o(1/k) by a power of k, so the series converges and the carry tends to 0. Both sides then obey "
        "one recurrence from c to c + 1. As c grows both tend to 1: the series by dominated convergence, and the "
        "Gammas by Stirling's formula.",
        _gauss, assumes=["Stirling"],
    ),
]  # fmt: skip
