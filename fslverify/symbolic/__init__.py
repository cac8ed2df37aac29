"""Symbolic proofs of the formulas that the enclosures rest on.

`prove` runs them, `statement` shows one, and `decide` tries an identity of your own.

>>> prove("a")["a"]
a: proved
>>> decide(formulas.a(n + 1) / formulas.a(n), (2 * n + alpha + 1) / (2 * n + alpha + 3))
proved for integer n ≥ 0, 0 < α ≤ 2
"""

from fslverify.symbolic import formulas
from fslverify.symbolic.catalogue import names, prove, statement
from fslverify.symbolic.identity import Verdict, decide
from fslverify.symbolic.objects import alpha, m, n, x

__all__ = ["Verdict", "alpha", "decide", "formulas", "m", "n", "names", "prove", "statement", "x"]
