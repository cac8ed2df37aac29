"""Prove that an expression, as written, is finite and continuous on a region.

Simplification cancels poles without a word, so this runs first, from the leaves up. 1/Γ is entire: it is 0 at a pole.
"""

import sympy as sp
from sympy.functions.special.polynomials import OrthogonalPolynomial

from fslverify.symbolic.objects import Jacobi
from fslverify.symbolic.region import Region, UndecidedError

MAX_INTEGER = 200  # the largest power, degree, shift or number of terms that is written out
_QUOTIENTS = {sp.tan: (sp.sin, sp.cos), sp.cot: (sp.cos, sp.sin), sp.tanh: (sp.sinh, sp.cosh)}


def regular(expr: sp.Expr, region: Region) -> sp.Expr:
    """`expr` in the region's variables, with Γ, rf, powers, exp, log, sin, cos, sinh and cosh as its only functions."""
    if expr.is_Symbol:
        return region.values.get(expr, expr)
    if expr.is_Rational or expr in (sp.pi, sp.E, sp.I):
        return expr
    if isinstance(expr, sp.Derivative):
        regular(expr.expr, region)
        return _opened(expr, expr.doit(deep=False), region)
    if isinstance(expr, sp.Sum):
        return _sum(expr, region)
    if expr.is_Pow and expr.exp.is_Integer and expr.exp < 0 and isinstance(expr.base, sp.gamma | sp.factorial):
        argument = regular(expr.base.args[0], region) + int(isinstance(expr.base, sp.factorial))
        return sp.gamma(_small(argument)) ** _small(expr.exp)
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or expr.is_Function) or isinstance(expr, sp.Piecewise | sp.hyper):
        raise _unknown(expr)
    return _apply(expr, [regular(argument, region) for argument in expr.args], region)


def _apply(expr: sp.Expr, args: list[sp.Expr], region: Region) -> sp.Expr:
    kind, first = expr.func, args[0]
    if kind in (sp.Add, sp.Mul, sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh):
        return kind(*args)
    if kind is sp.Pow:
        _require(_power_is_regular(first, args[1], region), f"{expr} may be undefined in the range")
        return first ** _small(args[1])
    if kind in _QUOTIENTS:
        top, bottom = (function(first) for function in _QUOTIENTS[kind])
        _require(_nonzero(bottom, region), f"{expr} may have a pole in the range")
        return top / bottom
    if kind in (sp.Abs, sp.sign, sp.log):
        sign = region.sign(first)
        _require(sign == 1 or (sign == -1 and kind is not sp.log), f"the sign of {expr.args[0]} is not settled")
        return sp.log(first) if kind is sp.log else sign * (first if kind is sp.Abs else sp.S.One)
    if kind is sp.RisingFactorial and region.whole(args[1]) and region.nonnegative(args[1]):
        count = _small(args[1])
        return sp.gamma(count + 1) if first == 1 else sp.rf(_small(first), count)
    if isinstance(expr, Jacobi | OrthogonalPolynomial) and first.is_Integer:
        return _opened(expr, kind(_small(first), *args[1:]).doit(), region)
    above, below = _gamma_arguments(expr, args)
    _require(all(_no_pole(_small(z), region) for z in above), f"{expr} may have a pole in the range")
    return sp.Mul(*map(sp.gamma, above)) / sp.Mul(*(sp.gamma(_small(z)) for z in below))


def _gamma_arguments(expr: sp.Expr, args: list[sp.Expr]) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The arguments of Γ above and below the line, for a function that is a quotient of Gammas."""
    a, b = args[0], args[-1]
    quotients = {
        sp.gamma: ([a], []),
        sp.factorial: ([a + 1], []),
        sp.beta: ([a, b], [a + b]),
        sp.binomial: ([a + 1], [b + 1, a - b + 1]),
        sp.RisingFactorial: ([a + b], [a]),
    }
    if expr.func not in quotients:
        raise _unknown(expr)
    return quotients[expr.func]


def _sum(expr: sp.Sum, region: Region) -> sp.Expr:
    index, *ends = expr.limits[-1]
    first, last = (end if end.is_infinite else regular(end, region) for end in ends)
    if not (first.is_Integer and last.is_Integer and last >= first - 1):
        raise _unknown(expr)
    term = sp.Sum(expr.function, *expr.limits[:-1]) if len(expr.limits) > 1 else expr.function
    indices = (first + step for step in range(_small(last - first) + 1))
    return sp.Add(*(regular(term, Region({**region.values, index: i}, region.spans)) for i in indices))


def _opened(expr: sp.Expr, written_out: sp.Expr, region: Region) -> sp.Expr:
    if written_out.has(expr.func):
        raise _unknown(expr)
    return regular(written_out, region)


def _power_is_regular(base: sp.Expr, exponent: sp.Expr, region: Region) -> bool:
    if not region.whole(exponent):
        return region.positive(base)
    if region.nonnegative(exponent) and (exponent.is_Integer or region.varies(base)):
        return True
    return _nonzero(base, region)


def _no_pole(argument: sp.Expr, region: Region) -> bool:
    return region.positive(argument) or region.never_whole(argument)


def _nonzero(expr: sp.Expr, region: Region) -> bool:
    """Whether a regular expression has no zero."""
    if expr.is_Mul:
        return all(_nonzero(factor, region) for factor in expr.args)
    if expr.is_Pow:
        return _nonzero(expr.base, region)
    if isinstance(expr, sp.gamma | sp.RisingFactorial):
        return _no_pole(expr.args[0], region)
    if isinstance(expr, sp.sin | sp.cos):
        return region.never_whole(expr.args[0] / sp.pi + (sp.S.Half if isinstance(expr, sp.cos) else 0))
    return isinstance(expr, sp.exp) or expr is sp.I or region.sign(expr) != 0


def _small(value: sp.Expr) -> sp.Expr:
    large = any(abs(number) > MAX_INTEGER for number in value.atoms(sp.Rational))
    _require(not large, f"a power, degree or shift above {MAX_INTEGER} is not written out")
    return value


def _require(condition: bool, reason: str) -> None:
    if not condition:
        raise UndecidedError(reason)


def _unknown(expr: sp.Expr) -> UndecidedError:
    return UndecidedError(f"the prover has no rule for {expr}")
