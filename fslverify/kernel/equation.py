"""The problem, and its move from (a, b) to (−1, 1).

With half-length ℓ and x(t) = (a + b)/2 + ℓt, the eigenvalues are ℓ^-α times those for q̂(t) = ℓ^α q(x(t)).
"""

from dataclasses import dataclass
from typing import Self

from flint import acb, arb, ctx, fmpq

from fslverify.expression.balls import branch, constant, evaluate, to_fmpq
from fslverify.expression.parser import parse
from fslverify.expression.statement import read_alpha, read_domain
from fslverify.expression.tree import Node
from fslverify.kernel.exact import lower


@dataclass(frozen=True)
class Equation:
    alpha: fmpq
    potential: Node
    left: Node
    right: Node

    @classmethod
    def read(cls, alpha: object, potential: object, domain: object) -> Self:
        return cls(to_fmpq(read_alpha(alpha)), parse(potential), *read_domain(domain))

    def unit(self) -> fmpq:
        """A lower bound of ℓ^-α, the size below which digits are counted as decimal places."""
        with ctx.workprec(320):
            return lower(1 / Frame(self).scale)


class Frame:
    """The change of variable, as balls at the current precision."""

    def __init__(self, equation: Equation) -> None:
        left, right = constant(equation.left), constant(equation.right)
        self.potential = equation.potential
        self.centre = (left + right) / 2
        self.half_length = (right - left) / 2
        self.scale = self.half_length ** arb(equation.alpha)

    def point(self, t: arb) -> arb:
        return self.centre + self.half_length * t

    def branch(self, t: arb) -> Node | None:
        """The formula without switches that q follows on the whole ball, if that can be decided."""
        return branch(self.potential, self.point(t))

    def value(self, tree: Node, t: acb) -> acb:
        """ℓ^α tree(x(t)), or `Undefined`. See `evaluate` for what returning proves."""
        return self.scale * evaluate(tree, self.centre + self.half_length * t)
