"""An approximate eigenfunction with a proved L² error."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from flint import arb, arb_poly, fmpq
from numpy.polynomial.chebyshev import chebval
from numpy.typing import ArrayLike

from fslverify.expression.tree import node, parity
from fslverify.kernel.equation import Frame
from fslverify.kernel.proof import Proof
from fslverify.kernel.witness import JacobiBasis, PowerBasis, Witness
from fslverify.report.decimals import above, to_fraction
from fslverify.search.effort import precision
from fslverify.search.sketch import Floats, connection, floats

if TYPE_CHECKING:
    from fslverify.problem import Problem


class Eigenfunction:
    """A trial function u with ∫ u² = 1, which is 0 outside the interval. Call it on a number or an array.

    Its sign makes it positive where, from the left, |u| first reaches a thousandth of its maximum.
    **Point values are not enclosed.** What is proved is `error`, a bound of ‖u − y‖ in L² for the operator's
    normalised eigenfunction y of the nearer sign. It is None for a member of an unresolved cluster, and for a matrix.

    >>> from fslverify import Problem
    >>> u = Problem(alpha=2).certify(0, digits=30).eigenfunction(0)
    >>> round(u(0.5) ** 2, 12), u.error < 1e-14, u.parity
    (0.5, True, 'even')
    """

    def __init__(self, problem: "Problem", index: int, witness: Witness, proof: Proof) -> None:
        self.index = index
        self._problem, self._basis, self._precision = problem, witness.basis, max(witness.precision, 320)
        self._bound = proof.bounds[index]
        cluster = next(cluster for cluster in witness.clusters if index in cluster.indices)
        self._coefficients = cluster.trials[index - cluster.first].function

    @property
    def error(self) -> Fraction | None:
        distance = self._bound.distance
        return None if distance is None else Fraction(above(to_fraction(distance)))

    @property
    def parity(self) -> str | None:
        """The true eigenfunction's proved parity, "even" or "odd", or None for no information.

        It needs a domain (−b, b) and a potential whose formula is plainly even. A simple eigenvalue then has an even
        or an odd eigenfunction. If u is exactly even or odd, one of the other parity is √2 from it.
        """
        equation, error = self._problem._equation, self.error
        left, right = equation.left, equation.right
        mirrored = left is node("neg", right) or (left.rational is not None and -left.rational == right.rational)
        if left.op == "mul" == right.op:
            mirrored = mirrored or left.args == (node("neg", right.args[0]), *right.args[1:])
        if error is None or not mirrored or parity(equation.potential) != 1:
            return None
        values, half = self._coefficients, len(self._coefficients) // 2
        parts = (values[::2], values[1::2]) if isinstance(self._basis, JacobiBasis) else (values[:half], values[half:])
        return "even" if not any(parts[1]) else "odd" if not any(parts[0]) else None

    def __call__(self, x: ArrayLike) -> Any:
        points = np.asarray(x, dtype=float)
        values = self._sign * self._unsigned(points.ravel()).reshape(points.shape) + 0.0
        return float(values) if points.ndim == 0 else values

    @cached_property
    def _sign(self) -> float:
        a, b = self._problem.interval
        values = self._unsigned((a + b) / 2 - (b - a) / 2 * np.cos(np.linspace(0, np.pi, 200 + 8 * self.index)))
        return -1.0 if values[np.argmax(np.abs(values) >= np.abs(values).max() / 1000)] < 0 else 1.0

    def _unsigned(self, points: Floats) -> Floats:
        values = np.where(np.isnan(points), np.nan, 0.0)
        with precision(self._precision):
            frame = Frame(self._problem._equation)
            norm = (arb(self._bound.mass) * frame.half_length).sqrt()
            ts = [(arb(point) - frame.centre) / frame.half_length for point in points.tolist()]
            inside = [place for place, t in enumerate(ts) if abs(t) < 1]
            ws = [1 - ts[place] * ts[place] for place in inside]
            s = arb(self._problem._equation.alpha / 2)
            coefficients = [c / norm for c in self._coefficients]
            if isinstance(self._basis, PowerBasis):
                factor = _power_sum(self._basis, coefficients)
                smooth = floats([factor(ts[place], w) for place, w in zip(inside, ws, strict=True)])
            else:
                series = floats(coefficients) @ connection(2 * float(s), len(coefficients))
                smooth = np.asarray(chebval(floats([ts[place] for place in inside]), series), dtype=float)
            values[inside] = floats(ws) ** float(s) * smooth
        return values

    def __repr__(self) -> str:
        error = "no error bound" if self.error is None else f"L² error ≤ {above(self.error)}"
        return f"Eigenfunction(index {self.index}, {error}; point values are not enclosed)"


def _power_sum(basis: PowerBasis, coefficients: list[arb]) -> Callable[[arb, arb], arb]:
    """The function (t, w) ↦ u/w^s. Its coefficients cancel, so it is summed in balls."""
    half, steps = len(basis.exponents), basis.steps
    polynomials = [[arb_poly([]) for _ in range(steps)] for _ in range(2)]
    for place, coefficient in enumerate(coefficients):
        whole, part = divmod(basis.exponents[place % half], steps)
        polynomials[place // half][part][whole] = coefficient

    def value(t: arb, w: arb) -> arb:
        terms = [even(w) + t * odd(w) for even, odd in zip(*polynomials, strict=True)]
        return arb_poly(terms)(w ** arb(fmpq(1, steps)))

    return value
