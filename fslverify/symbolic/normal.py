"""Prove that a regular expression is zero, by turning it into a polynomial.

Fix the integer variables and let the real ones be generic. Reflection, Gauss's multiplication formula and
Γ(z + 1) = zΓ(z) leave a few Gammas; powers, sines and cosines become exponentials. With a new symbol for each, the
expression is a rational function. If its numerator is the zero polynomial, the expression is zero at generic points,
and so, being continuous (`poles.regular`), on the whole region.
"""

import functools
import math
from collections import defaultdict

import sympy as sp

from fslverify.symbolic.poles import MAX_INTEGER
from fslverify.symbolic.region import Region, UndecidedError, is_polynomial

_Exp, _Gamma, _Log = (sp.Function(name) for name in ("_Exp", "_Gamma", "_Log"))  # inert: sympy does not rewrite them
_TURN = sp.I * sp.pi


def vanishes(expr: sp.Expr, region: Region) -> bool:
    """Whether `expr`, a result of `poles.regular`, is proved to be zero on the region."""
    expr = _reduce_gammas(_inert(expr, region), region)
    expr, relations = _name_exponentials(expr, region)
    names = {atom: sp.Dummy() for atom in expr.atoms(_Gamma, _Log) | {sp.pi}}
    numerator = sp.numer(sp.together(expr.xreplace(names)))
    rules = [rule.xreplace(names) for rule in relations.values()]
    others = sp.Tuple(numerator, *rules).free_symbols - relations.keys()
    ring = sp.ring([*relations, *sorted(others, key=sp.default_sort_key), sp.Dummy()], sp.QQ)[0]
    divisors = [ring.from_expr(rule) for rule in rules]
    factors = (ring.from_expr(factor.as_base_exp()[0]) for factor in sp.Mul.make_args(numerator))
    return any(not (factor.rem(divisors) if divisors and factor else factor) for factor in factors)


def _inert(expr: sp.Expr, region: Region) -> sp.Expr:
    """Write an expression rationally in the variables, π, _Exp, _Gamma and _Log."""
    if expr in (sp.I, sp.E):
        return _Exp(_TURN / 2 if expr is sp.I else 1)
    if expr.is_Symbol or expr.is_Rational or expr is sp.pi:
        return expr
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return expr.func(*(_inert(argument, region) for argument in expr.args))
    if expr.is_Pow:
        return _Exp(expr.exp * _logarithm(expr.base, region, real=not region.whole(expr.exp)))
    z = expr.args[0] if expr.args else expr
    if isinstance(expr, sp.log):
        return _logarithm(z, region, real=True)
    if isinstance(expr, sp.exp):
        return _Exp(z)
    if isinstance(expr, sp.Abs) and region.sign(z):
        return region.sign(z) * _inert(z, region)
    if isinstance(expr, sp.sin | sp.cos):
        return _sine(z + (sp.pi / 2 if isinstance(expr, sp.cos) else 0))
    if isinstance(expr, sp.sinh | sp.cosh):
        return (_Exp(z) + (1 if isinstance(expr, sp.cosh) else -1) * _Exp(-z)) / 2
    if isinstance(expr, sp.gamma):
        return _gamma(z, region)
    if isinstance(expr, sp.RisingFactorial):
        count = expr.args[1]
        if region.varies(z) or region.positive(z) or region.never_whole(z):
            return _gamma(z + count, region) / _gamma(z, region)
        if region.positive(1 - z) and region.whole(z) and region.positive(z + count):
            return sp.S.Zero
        if region.positive(1 - z):
            return _Exp(_TURN * count) * _gamma(1 - z, region) / _gamma(1 - z - count, region)
    raise UndecidedError(f"the prover has no rule for {expr}")


def _sine(z: sp.Expr) -> sp.Expr:
    return (_Exp(sp.I * z - _TURN / 2) - _Exp(-sp.I * z - _TURN / 2)) / 2


def _logarithm(expr: sp.Expr, region: Region, real: bool) -> sp.Expr:
    """A logarithm as a sum over irreducible factors: that of |expr| if `real`, else one on any branch."""
    if isinstance(expr, sp.Abs):
        return _logarithm(expr.args[0], region, real=True)
    expr = sp.factor(expr) if expr.is_Add else expr
    if expr.is_Mul:
        return sp.Add(*(_logarithm(factor, region, real) for factor in expr.args))
    if expr.is_Pow and (expr.exp.is_Integer or expr.exp.is_real):
        return expr.exp * _logarithm(expr.base, region, real or not region.whole(expr.exp))
    if expr is sp.E or (isinstance(expr, sp.exp) and expr.exp.is_real):
        return expr.as_base_exp()[1]
    sign = region.sign(expr)
    turn = _TURN if sign == -1 and not real else 0
    if expr.is_Rational and sign:
        return turn + sp.Add(*(power * _Log(prime) for prime, power in sp.factorrat(abs(expr), limit=10**4).items()))
    if is_polynomial(expr) and (sign or (not real and region.varies(expr))):
        return turn + _Log(-expr if sign == -1 else expr)
    raise UndecidedError(f"the prover has no rule for a power or logarithm of {expr}")


def _gamma(z: sp.Expr, region: Region) -> sp.Expr:
    """Γ(z), reflected if its first real variable has a negative slope."""
    form = region.linear(z)
    if form is None or not all(number.is_Rational for number in (form[1], *form[0].values())):
        raise UndecidedError(f"the prover needs an argument of Γ to be linear with rational coefficients, not {z}")
    slopes = [form[0][variable] for variable, span in region.spans.items() if variable in form[0] and not span.whole]
    if slopes and slopes[0] < 0:
        whole = sp.floor(form[1]) + sum(c * v for v, c in form[0].items() if region.whole(c * v))
        return sp.pi * _Exp(_TURN * whole) / (_sine(sp.expand(sp.pi * (z - whole))) * _Gamma(sp.expand(1 - z)))
    return _Gamma(sp.expand(z))


def _reduce_gammas(expr: sp.Expr, region: Region) -> sp.Expr:
    """Give the Gammas along one direction the same slope, and a constant in (0, 1]."""
    directions = defaultdict(list)
    for atom in expr.atoms(_Gamma):
        slope, direction = atom.args[0].as_coeff_Add()[1].primitive()
        directions[direction].append((atom, slope))
    reduced = {}
    for direction, members in directions.items():
        unit = functools.reduce(sp.gcd, (slope for _, slope in members))
        for atom, slope in members:
            z, count = atom.args[0], 1 if direction == 0 else int(slope / unit)
            if count > MAX_INTEGER:
                raise UndecidedError(f"the slopes inside Γ differ by a factor above {MAX_INTEGER}")
            scale = (1 - count) * (_Log(2) + _Log(sp.pi)) / 2 + (z - sp.S.Half) * _logarithm(sp.S(count), region, True)
            reduced[atom] = _Exp(scale) * sp.Mul(*(_shifted((z + i) / count) for i in range(count)))
    return expr.xreplace(reduced)


def _shifted(z: sp.Expr) -> sp.Expr:
    steps = sp.ceiling(z.as_coeff_Add()[0]) - 1
    base = z - steps
    known = {sp.S.One: sp.S.One, sp.S.Half: _Exp(_Log(sp.pi) / 2)}
    return known.get(base, _Gamma(base)) * sp.rf(base, steps)


def _name_exponentials(expr: sp.Expr, region: Region) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    """Write each exponential as a product of powers of new symbols. Also return the equations that these obey."""
    parts = {atom: sp.expand(atom.args[0]).as_coefficients_dict() for atom in expr.atoms(_Exp)}
    orders: dict[sp.Expr, int] = defaultdict(lambda: 1)
    for terms in parts.values():
        for monomial, coefficient in terms.items():
            orders[monomial] = math.lcm(orders[monomial], coefficient.q)
    roots, relations = {}, {}
    for monomial, order in orders.items():
        root = roots[monomial] = sp.Dummy()  # exp(monomial / order)
        if monomial == _TURN and order <= MAX_INTEGER:
            relations[root] = sp.cyclotomic_poly(2 * order, root)
        elif isinstance(monomial, _Log):
            relations[root] = root**order - monomial.args[0]
        elif order == 1 and region.whole(monomial / _TURN):
            relations[root] = root**2 - 1
    powers = {
        atom: sp.Mul(*(roots[monomial] ** (c * orders[monomial]) for monomial, c in terms.items()))
        for atom, terms in parts.items()
    }
    return expr.xreplace(powers), relations
