"""Look for an exact point at which two sides differ. Ball arithmetic decides that they do."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp
from flint import acb, ctx, fmpq

from fslverify.symbolic.instances import SAMPLE_POTENTIAL, NoValueError, Point, value
from fslverify.symbolic.objects import q, x
from fslverify.symbolic.region import Region, Span

BITS = 400
_FRACTIONS = [sp.Rational(*pair) for pair in ((3, 8), (5, 7), (1, 2), (1, 5), (9, 10))]
_METHODS = {
    function: function.__name__
    for function in (
        sp.exp,
        sp.log,
        sp.sin,
        sp.cos,
        sp.tan,
        sp.cot,
        sp.sinh,
        sp.cosh,
        sp.tanh,
        sp.atan,
        sp.erf,
        sp.gamma,
    )
}


@dataclass(frozen=True)
class Counterexample:
    """An exact point of the range, and two disjoint balls, as text, that hold the two sides there."""

    point: Point
    lhs: str
    rhs: str

    def __str__(self) -> str:
        where = ", ".join(f"{symbol} = {number}" for symbol, number in self.point.items())
        return f"{f'at {where} ' if where else ''}the left side is {self.lhs} and the right side is {self.rhs}"

    def as_dict(self) -> dict[str, object]:
        return {
            "point": {str(key): str(number) for key, number in self.point.items()},
            "lhs": self.lhs,
            "rhs": self.rhs,
        }


def ball(number: sp.Expr) -> acb:
    """Enclose an exact sympy number, at flint's current precision."""
    if number.is_Rational:
        return acb(fmpq(number.p, number.q))
    if number in (sp.pi, sp.E, sp.I):
        return acb.pi() if number is sp.pi else acb(1).exp() if number is sp.E else acb(0, 1)
    if isinstance(number, sp.catalan):  # sympy writes some values of Beta this way
        return ball(number.rewrite(sp.gamma))
    if not (
        number.is_Add or number.is_Mul or number.is_Pow or number.func in (*_METHODS, sp.beta, sp.factorial, sp.rf)
    ):
        raise NoValueError
    args = [ball(argument) for argument in number.args]
    if number.is_Add or number.is_Mul:
        return sum(args, acb(0)) if number.is_Add else math.prod(args, start=acb(1))
    if number.is_Pow:
        return args[0] ** args[1]
    if number.func is sp.beta:
        return args[0].gamma() * args[1].gamma() * (args[0] + args[1]).rgamma()
    if number.func is sp.rf:
        return args[0].rising(args[1])
    return (args[0] + 1).gamma() if number.func is sp.factorial else getattr(args[0], _METHODS[number.func])()


def comparisons(lhs: sp.Expr, rhs: sp.Expr, regions: list[Region], tries: int) -> Iterator[Counterexample | None]:
    """For each tried point at which both sides have a value: a counterexample, or None if the balls overlap."""
    for point in _points(regions, tries):
        try:
            sides = value(lhs, point), value(rhs, point)
            with ctx.workprec(BITS):
                left, right = map(ball, sides)
                texts = _texts(left, right)
        except NoValueError:
            continue
        if left.is_finite() and right.is_finite():
            potential = {q(x): SAMPLE_POTENTIAL} if lhs.has(q) or rhs.has(q) else {}
            yield None if left.overlaps(right) else Counterexample({**point, **potential}, *texts)


def _texts(left: acb, right: acb) -> tuple[str, str]:
    """Print both balls, with enough digits to tell them apart."""
    digits = 8
    while digits < BITS // 3 and left.str(digits - 2, radius=False) == right.str(digits - 2, radius=False):
        digits *= 2
    return left.str(digits), right.str(digits)


def _points(regions: list[Region], tries: int) -> Iterator[Point]:
    """Points of each region in turn, the same on every run."""
    draw, seen = random.Random(0), set()
    for attempt in range(max(tries, len(regions))):
        region = regions[attempt % len(regions)]
        chosen = {variable: draw.choice(_candidates(span)) for variable, span in region.spans.items()}
        point = {symbol: formula.xreplace(chosen) for symbol, formula in region.values.items()}
        if (key := tuple(point.values())) not in seen:
            seen.add(key)
            yield point


def _candidates(span: Span) -> list[sp.Expr]:
    """Small integers, closed ends and a few fractions."""
    if span.lower.is_finite and span.upper.is_finite:
        numbers = [span.lower + (span.upper - span.lower) * part for part in (0, 1, *_FRACTIONS)]
    else:
        offsets = [*range(5)] if span.whole else [0, 1, 2, 3, *(3 * part for part in _FRACTIONS[:3])]
        start = span.lower if span.lower.is_finite else span.upper if span.upper.is_finite else sp.S(-2)
        numbers = [start - offset if span.upper.is_finite else start + offset for offset in offsets]
    excluded = [end for end, is_open in ((span.lower, span.lower_open), (span.upper, span.upper_open)) if is_open]
    return [number for number in numbers if number not in excluded]
