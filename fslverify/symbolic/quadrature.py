"""A numerical check of Dyda's formula against the singular integral that defines L. It is evidence, not proof."""

from typing import Any

import mpmath
import sympy as sp

from fslverify.symbolic import formulas
from fslverify.symbolic.objects import alpha, x

TOLERANCE = 1e-15
POINTS = [  # α, p − α/2 and x
    ("1/10", "0", "3/10"), ("1/10", "2/7", "-9/10"), ("1/2", "1", "0"), ("1/2", "5", "4/5"), ("1", "0", "-1/2"),
    ("1", "3/8", "3/10"), ("1", "4", "9/10"), ("3/2", "2", "-3/5"), ("3/2", "7/3", "1/10"), ("19/10", "0", "7/10"),
    ("19/10", "1/9", "-1/5"), ("19/10", "3", "1/2"),
]  # fmt: skip


def singular_integral(order: sp.Rational, power: sp.Rational, point: sp.Rational) -> Any:
    """∫ (2f(x) − f(x + t) − f(x − t)) / t^(1+α) over t > 0, for f = w^p inside (−1, 1) and 0 outside."""
    mp = mpmath.mp.clone()
    mp.dps = 20
    a, p, at = (mp.mpf(number.p) / number.q for number in (order, power, point))

    def f(y: Any) -> Any:
        return (1 - y * y) ** p if abs(y) < 1 else mp.zero

    def quotient(t: Any) -> Any:
        t = max(t, mp.mpf("1e-12"))  # the quotient is even and smooth at 0, so this moves it by about 1e-24
        with mp.workdps(50):
            return (2 * f(at) - f(at + t) - f(at - t)) / t**2

    near, far = 1 - abs(at), 1 + abs(at)
    singular = mp.quad(lambda u: quotient(u ** (1 / (2 - a))), [0, near ** (2 - a)]) / (2 - a)  # u = t^(2−α)
    return singular + mp.quad(lambda t: quotient(t) * t ** (1 - a), [near, far]) + 2 * f(at) / (a * far**a)


def check_dyda() -> tuple[bool, str]:
    """Whether the formula and the quadrature agree at every point of `POINTS`, and a line that says how well."""
    errors = {}
    for texts in POINTS:
        order, excess, point = map(sp.Rational, texts)
        power = order / 2 + excess
        expected = (formulas.dyda(power) * formulas.eta()).xreplace({alpha: order, x: point}).evalf(25)
        error = abs(singular_integral(order, power, point) / expected - 1)
        errors[f"α = {order}, p = {power}, x = {point}"] = float(error)
    worst = max(errors, key=errors.__getitem__)
    agrees = all(error <= TOLERANCE for error in errors.values())
    verb = f"agrees to {TOLERANCE:.0e}" if agrees else f"differs by {errors[worst]:.1e} at {worst}"
    return agrees, f"assumed, not proved; mpmath's quadrature of the singular integral {verb} (relative error)"
