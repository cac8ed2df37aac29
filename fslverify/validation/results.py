"""The parts of a report."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from fslverify.validation import verdicts
from fslverify.validation.values import Value
from fslverify.validation.verdicts import Interval, Tolerance, Verdict

if TYPE_CHECKING:
    from fslverify.problem import Problem


def at_most(number: Fraction | None) -> str | None:
    """An upper bound, rounded up to two figures."""
    return None if number is None else f"{Context(2, ROUND_CEILING).divide(number.numerator, number.denominator):.1e}"


def outward(enclosure: Interval, figures: int = 1100) -> tuple[str, str]:
    """Both ends as decimals, rounded outward, with two figures of the width or else with `figures`."""
    if width := enclosure.upper - enclosure.lower:
        figures = min(figures, max(verdicts.decades(width / abs(enclosure).upper) + 3, 3))
    lower, upper = (
        str(Context(figures, rounding).divide(end.numerator, end.denominator)).lower()
        for end, rounding in zip(enclosure, (ROUND_FLOOR, ROUND_CEILING), strict=True)
    )
    return lower, upper


@dataclass(frozen=True)
class Result:
    """The verdict on one value. Every number in it is proved; one that is not known is None.

    `error` bounds |value − λ| above, `relative_error` is that over max(|λ|, (2/(b−a))^α), and `digits` is the greatest
    d with `relative_error` ≤ 10^−d. `size` is the N of a convergence study.
    """

    index: int
    value: str
    verdict: Verdict
    problem: "Problem"
    size: int | None = None
    enclosure: Interval | None = None
    error: Fraction | None = None
    relative_error: Fraction | None = None
    digits: int | None = None

    def as_dict(self) -> dict[str, Any]:
        lower, upper = outward(self.enclosure) if self.enclosure else (None, None)
        return {
            "index": self.index, "value": self.value, "verdict": self.verdict, "error": at_most(self.error),
            "relative_error": at_most(self.relative_error), "digits": self.digits, "lower": lower, "upper": upper,
            "alpha": str(self.problem.alpha), "N": self.size,
        }  # fmt: skip


def judge(
    index: int,
    value: Value,
    enclosure: Interval | None,
    unit: Interval,
    tolerance: Tolerance,
    problem: "Problem",
    size: int | None,
) -> Result:
    """The result for one value."""
    verdict = tolerance.verdict(value, enclosure, unit)
    if value.real is None or enclosure is None:
        return Result(index, value.text, verdict, problem, size, enclosure, digits=0 if value.real is None else None)
    error = verdicts.error(value, enclosure).upper
    relative = error / verdicts.scale(enclosure, unit).lower
    digits = max(verdicts.decades(relative), 0) if relative else None
    return Result(index, value.text, verdict, problem, size, enclosure, error, relative, digits)


@dataclass(frozen=True)
class Diagnosis:
    """A likely cause, with its evidence and its remedy. It is estimated in floats, and never changes a verdict."""

    kind: str
    message: str
    problem: "Problem | None" = None
    size: int | None = None

    def as_dict(self) -> dict[str, Any]:
        alpha = str(self.problem.alpha) if self.problem else None
        return {"kind": self.kind, "message": self.message, "alpha": alpha, "N": self.size}
