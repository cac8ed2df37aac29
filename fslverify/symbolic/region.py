"""A box of real and integer variables, and what can be proved about signs on it. False means "not proved"."""

from dataclasses import dataclass

import sympy as sp


class UndecidedError(Exception):
    """The prover cannot go on. The message says why."""


def is_polynomial(expr: sp.Expr) -> bool:
    """Whether `expr` is a polynomial in symbols and π, with rational coefficients."""
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 0):
        return all(map(is_polynomial, expr.args))
    return bool(expr.is_Symbol or expr.is_Rational or expr is sp.pi)


def _degree(expr: sp.Expr) -> int:
    """The degree as written, with 2 for any power of a variable. It spares expanding what is not linear."""
    if expr.is_Add or expr.is_Mul:
        return (max if expr.is_Add else sum)(map(_degree, expr.args))
    return 1 if expr.is_Symbol else 0 if expr.is_number else 2


@dataclass(frozen=True)
class Span:
    """An interval with more than one point, or the integers in it."""

    lower: sp.Expr
    upper: sp.Expr
    lower_open: bool
    upper_open: bool
    whole: bool = False


@dataclass(frozen=True)
class Region:
    """`values` writes each symbol of an identity in terms of the independent variables in `spans`."""

    values: dict[sp.Symbol, sp.Expr]
    spans: dict[sp.Symbol, Span]

    def linear(self, expr: sp.Expr) -> tuple[dict[sp.Symbol, sp.Expr], sp.Expr] | None:
        """The real coefficients and the constant of a linear expression; None for any other."""
        if _degree(expr) > 1:
            return None
        constant, rest = sp.expand(expr).as_independent(*self.spans, as_Add=True)
        slopes: dict[sp.Symbol, sp.Expr] = {}
        for term in sp.Add.make_args(rest) if rest != 0 else ():
            slope, variable = term.as_independent(*self.spans, as_Add=False)
            if variable not in self.spans or not (slope.is_positive or slope.is_negative):
                return None
            slopes[variable] = slopes.get(variable, 0) + slope
        return (slopes, constant) if constant.is_real else None

    def varies(self, expr: sp.Expr) -> bool:
        """Whether `expr` is linear and moves with a real variable, so that it is an integer only at isolated values."""
        form = self.linear(expr)
        return form is not None and any(not self.spans[variable].whole for variable in form[0])

    def whole(self, expr: sp.Expr) -> bool:
        """Whether `expr` is an integer everywhere."""
        form = self.linear(expr)
        if form is None:
            return False
        return bool(form[1].is_Integer) and all(self.spans[v].whole and c.is_Integer for v, c in form[0].items())

    def never_whole(self, expr: sp.Expr) -> bool:
        """Whether `expr` is an integer nowhere."""
        form = self.linear(expr)
        if form is None:
            return False
        rest = form[1] + sum(c * v for v, c in form[0].items() if not (self.spans[v].whole and c.is_Integer))
        least = self._least(rest)
        if least is None:
            return False
        return self.positive(rest - sp.floor(least[0])) and self.positive(sp.floor(least[0]) + 1 - rest)

    def nonnegative(self, expr: sp.Expr) -> bool:
        least = self._least(expr)
        return least is not None and bool(least[0].is_nonnegative)

    def positive(self, expr: sp.Expr) -> bool:
        return self.sign(expr) == 1

    def sign(self, expr: sp.Expr) -> int:
        """1 or −1 if `expr` has that sign everywhere and is never zero; 0 if that is not proved."""
        if self.linear(expr) is not None:
            return self._above_zero(expr) - self._above_zero(-expr)
        if expr.is_Add:
            expr = sp.together(expr)
        if expr.is_Add:
            if sign := self._sign_of_terms(expr):
                return sign
            expr = sp.factor(expr)
        if expr.is_Mul:
            return sp.prod(self.sign(factor) for factor in expr.args)
        if expr.is_Pow:
            base = self.sign(expr.base)
            return base ** abs(int(expr.exp)) if expr.exp.is_Integer else int(base == 1 and bool(expr.exp.is_real))
        if isinstance(expr, sp.gamma | sp.RisingFactorial):
            return int(self.positive(expr.args[0]))
        return self._sign_of_terms(expr)

    def _sign_of_terms(self, expr: sp.Expr) -> int:
        """Measure each variable from its lower end, and see whether all terms then have one sign."""
        shifted = expr.xreplace({
            variable: span.lower + sp.Dummy(**{"positive" if span.lower_open else "nonnegative": True})
            for variable, span in self.spans.items() if span.lower.is_finite
        })  # fmt: skip
        if is_polynomial(shifted) and not shifted.has(sp.pi) and shifted.free_symbols:
            ring = sp.ring(sorted(shifted.free_symbols, key=sp.default_sort_key), sp.QQ)[0]
            shifted = ring.from_expr(shifted).as_expr()
        return bool(shifted.is_positive) - bool(shifted.is_negative)

    def _above_zero(self, expr: sp.Expr) -> bool:
        least = self._least(expr)
        return least is not None and bool(least[0].is_positive or (least[0] == 0 and least[1]))

    def _least(self, expr: sp.Expr) -> tuple[sp.Expr, bool] | None:
        """The finite infimum of a linear expression, and whether the expression stays above it."""
        form = self.linear(expr)
        if form is None:
            return None
        least, missed = form[1], False
        for variable, slope in form[0].items():
            span = self.spans[variable]
            end, is_open = (span.lower, span.lower_open) if slope.is_positive else (span.upper, span.upper_open)
            if not end.is_finite:
                return None
            least, missed = least + slope * end, missed or is_open
        return least, missed
