"""Enclosures for the verdicts, with no more digits than they need."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

from fslverify.expression import parse
from fslverify.kernel import limits
from fslverify.validation import verdicts
from fslverify.validation.values import Value
from fslverify.validation.verdicts import Interval, Tolerance

if TYPE_CHECKING:
    from fslverify.problem import Problem

Claim = tuple[int, Value]

_MEASURED = 15  # the error of a value is measured down to here, even if its verdict needs less
_PIECEWISE = 3  # where to start for a piecewise potential, each of whose digits costs more than all before it
_EXTRA = 40  # a value may lie exactly on the edge of its tolerance, so the search must stop somewhere


@dataclass
class Budget:
    """The time that is left, shared by all the problems of a file."""

    deadline: float | None
    progress: Callable[[str], None] | None
    interrupted: bool = False

    def left(self) -> float | None:
        return None if self.deadline is None else self.deadline - time.monotonic()


@dataclass
class Reference:
    """The enclosures proved so far, of the operator's eigenvalues or, with a `size`, of the pencil's."""

    problem: "Problem"
    size: int | None
    degree: int | None
    budget: Budget
    enclosures: dict[int, Interval] = field(default_factory=dict)
    reason: str = ""  # why more digits could not be had

    def __post_init__(self) -> None:
        self.unit = verdicts.natural_unit(self.problem.alpha, self.problem.domain)

    def settle(self, claims: Sequence[Claim], tolerance: Tolerance, estimates: dict[int, float]) -> None:
        """Tighten the enclosures until each claim has a verdict, or no more digits can be had.

        `estimates` of the eigenvalues only choose the digits that are asked for first.
        """
        claims = [claim for claim in claims if claim[1].real is not None]
        if not claims:
            return
        needed = max(self._needed(value, tolerance) for _, value in claims)
        piecewise = self.size is None and parse(self.problem.potential).switches
        digits = min(needed, _PIECEWISE) if piecewise else max(self._first(c, tolerance, estimates) for c in claims)
        last = min(max(needed, _MEASURED) + _EXTRA, limits.DIGITS)
        while self._enclose(sorted({k for k, _ in claims}), digits := max(1, min(digits, last))):
            claims = [
                (k, v) for k, v in claims if tolerance.verdict(v, self.enclosures.get(k), self.unit) == "undecided"
            ]
            if not claims:
                return
            if digits == last:
                self.reason = f"{digits} digits do not tell on which side of the tolerance a value lies"
                return
            needed = max(self._needed(value, tolerance) for _, value in claims)
            digits = digits + 1 if piecewise else max(min(needed, 4 * digits), digits + max(5, digits - needed))

    def _size_of(self, value: Value) -> Fraction:
        return max(abs(value.real or 0), self.unit.upper)  # type: ignore[return-value]

    def _needed(self, value: Value, tolerance: Tolerance) -> int:
        """Digits that decide for a value that is not close to the edge of its tolerance."""
        size = self._size_of(value)
        allowed = value.unit if tolerance.as_printed and value.unit else tolerance.allowed(Interval(size, size)).lower
        return verdicts.decades(allowed / size) + 2

    def _first(self, claim: Claim, tolerance: Tolerance, estimates: dict[int, float]) -> int:
        """Digits that give the verdict and the error's leading figures at once, as far as one can tell beforehand."""
        k, value = claim
        size = self._size_of(value)
        if k in estimates and (off := abs((value.real or 0) - Fraction(estimates[k])) / size) > Fraction(1, 10**4):
            return max(verdicts.decades(off), 1) + 4
        printed = verdicts.decades(value.unit / size) + 3 if value.unit else _MEASURED
        return max(min(printed, _MEASURED), min(self._needed(value, tolerance), printed + _MEASURED))

    def _enclose(self, indices: list[int], digits: int) -> bool:
        """Add enclosures, and tell whether all have the digits."""
        seconds = self.budget.left()
        if self.budget.interrupted or (seconds is not None and seconds <= 0):
            self.reason = "interrupted" if self.budget.interrupted else "the time ran out"
            return False
        if self.size is None:
            found = self.problem.certify(indices, digits=digits, max_seconds=seconds, progress=self.budget.progress)
        else:
            pencil = self.problem.galerkin(size=self.size, digits=digits, degree=self.degree)
            found = pencil.eigenvalues(indices, max_seconds=seconds, progress=self.budget.progress)
        for enclosure in found:
            old = self.enclosures.get(enclosure.index, enclosure)
            self.enclosures[enclosure.index] = Interval(
                max(old.lower, enclosure.lower), min(old.upper, enclosure.upper)
            )
        self.budget.interrupted |= found.interrupted
        self.reason = found.reason or ""
        return bool(found.complete)
