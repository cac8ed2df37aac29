"""An identity on a range, and the three-way decision on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from itertools import islice
from typing import Any

import sympy as sp

from fslverify.symbolic.counterexample import Counterexample, comparisons
from fslverify.symbolic.normal import vanishes
from fslverify.symbolic.poles import regular
from fslverify.symbolic.ranges import describe, read_expression, read_ranges, regions
from fslverify.symbolic.region import UndecidedError

TRIES = 120


class Verdict(StrEnum):
    """An outcome. The last two belong to a numerical check, which neither proves nor refutes."""

    PROVED = "proved"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    CHECKED = "checked numerically"
    FAILED = "failed numerically"

    def __repr__(self) -> str:
        return repr(self.value)


class Identity:
    """The claim that `lhs` equals `rhs` wherever each symbol lies in its set in `over`."""

    def __init__(self, lhs: Any, rhs: Any, over: Mapping[sp.Symbol, Any] | None = None, label: str = "") -> None:
        self.lhs, self.rhs, self.label = read_expression(lhs), read_expression(rhs), label
        self.over = read_ranges({} if over is None else over, self.lhs.free_symbols | self.rhs.free_symbols)

    @property
    def range(self) -> str:
        return describe(self.over)

    def __repr__(self) -> str:
        return f"{self.label}{': ' if self.label else ''}{self.lhs} = {self.rhs}  for {self.range}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {sp.latex(self.lhs)} = {sp.latex(self.rhs)}$"

    def as_dict(self) -> dict[str, str]:
        return {"label": self.label, "lhs": str(self.lhs), "rhs": str(self.rhs), "range": self.range}

    def obstacle(self) -> str | None:
        """None if the identity is proved on its whole range; else what stands in the way."""
        if steps := self._induction():
            return next(filter(None, (step.obstacle() for step in steps)), None)
        try:
            for region in regions(self.over):
                if not vanishes(regular(self.lhs, region) - regular(self.rhs, region), region):
                    return "the difference of the two sides does not reduce to 0"
        except UndecidedError as error:
            return str(error)
        return None

    def counterexample(self, points: int = TRIES) -> Counterexample | None:
        """Compare the sides at up to `points` exact points. To find nothing proves nothing."""
        return next(filter(None, islice(comparisons(self.lhs, self.rhs, regions(self.over), TRIES), points)), None)

    def _induction(self) -> list["Identity"]:
        """If one side is a sum up to n whose terms are free of n: the first case, and the step from n to n + 1."""
        for total, closed in ((self.lhs, self.rhs), (self.rhs, self.lhs)):
            if not isinstance(total, sp.Sum) or len(total.limits) > 1 or closed.has(sp.Sum, sp.Derivative):
                continue
            index, first, last = total.limits[0]
            values = self.over.get(last)
            if values is None or total.function.has(last, sp.Sum, sp.Derivative) or not first.is_Integer:
                continue
            if any(other.free_symbols for other in self.over.values()) or not values.is_subset(sp.S.Integers):
                continue
            if values.inf.is_finite and values == sp.Interval(values.inf, sp.oo) & sp.S.Integers:
                term, following = total.function.xreplace({index: last + 1}), closed.xreplace({last: last + 1})
                start = Identity(total, closed, {**self.over, last: values.inf})
                return [start, Identity(sp.Add(closed, term, evaluate=False), following, self.over)]
        return []


@dataclass(frozen=True, repr=False)
class Decision:
    """What became of an identity. `reason` is empty for a proof."""

    identity: Identity
    verdict: Verdict
    reason: str = ""
    counterexample: Counterexample | None = None

    def __repr__(self) -> str:
        return f"{self.verdict} for {self.identity.range}{': ' if self.reason else ''}{self.reason}"

    def __bool__(self) -> bool:
        return self.verdict is Verdict.PROVED


def decide(lhs: Any, rhs: Any, over: Mapping[sp.Symbol, Any] | None = None) -> Decision:
    """Prove or refute that two sympy expressions are equal on a range, or say why neither was possible.

    `over` gives a symbol its range: a sympy set, a Python range or set, or one value. Without it, `alpha` lies in
    (0, 2], `x` in (−1, 1), and any other symbol is real and obeys its sympy assumptions. Only a proof is truthy.

    >>> from fslverify.symbolic import alpha, n, formulas
    >>> decide(formulas.mu(n + 1), formulas.mu(n) * (n + alpha + 1) / (n + 1))
    proved for integer n ≥ 0, 0 < α ≤ 2
    >>> decide(formulas.mu(n), (n + 1) ** alpha).verdict
    'refuted'
    >>> decide(sp.gamma(1 - alpha), -alpha * sp.gamma(-alpha))
    undecided for 0 < α ≤ 2: gamma(1 - α) may have a pole in the range
    """
    identity = Identity(lhs, rhs, over)
    obstacle = identity.obstacle()
    if obstacle is None:
        return Decision(identity, Verdict.PROVED)
    if found := identity.counterexample():
        return Decision(identity, Verdict.REFUTED, str(found), found)
    return Decision(identity, Verdict.UNDECIDED, obstacle)
