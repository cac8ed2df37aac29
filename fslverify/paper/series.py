"""Measured numbers, each either proved or estimated."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import numpy as np
from flint import arb

from fslverify.report.decimals import exponent10, outward, to_fraction
from fslverify.results.enclosure import Enclosure

COLUMNS = ("quantity", "alpha", "potential", "N", "k", "n", "status", "value", "lower", "upper")


@dataclass(frozen=True)
class Interval:
    """Exact ends of something proved."""

    lower: Fraction
    upper: Fraction

    @classmethod
    def of(cls, value: Enclosure | arb | float) -> Self:
        if isinstance(value, Enclosure):
            return cls(value.lower, value.upper)
        if isinstance(value, arb):
            middle, radius = to_fraction(value.mid().fmpq()), to_fraction(value.rad().fmpq())
            return cls(middle - radius, middle + radius)
        return cls(Fraction(value), Fraction(value))

    def __sub__(self, other: "Interval") -> "Interval":
        return Interval(self.lower - other.upper, self.upper - other.lower)

    def __abs__(self) -> "Interval":
        return Interval(max(self.lower, -self.upper, Fraction(0)), max(-self.lower, self.upper))

    def __float__(self) -> float:
        return float((self.lower + self.upper) / 2)

    def texts(self) -> tuple[str, str]:
        """The ends, rounded outward to 12 digits."""
        size = abs(self).upper
        return outward(self.lower, self.upper, exponent10(size) - 11) if size else ("0", "0")


def difference(first: Enclosure | float, second: Enclosure) -> Interval:
    return Interval.of(first) - Interval.of(second)


@dataclass(frozen=True)
class Series:
    """A quantity against the `variable` N, k or n. `fixed` gives the other columns of its rows."""

    quantity: str
    fixed: Mapping[str, object]
    variable: str
    points: Mapping[int, Interval] | Mapping[int, float]

    @property
    def proved(self) -> bool:
        return all(isinstance(value, Interval) for value in self.points.values())

    @property
    def x(self) -> np.ndarray:
        return np.array(list(self.points))

    @property
    def magnitudes(self) -> np.ndarray:
        return np.array([math.fabs(value) for value in self.points.values()])

    def rows(self) -> Iterator[list[str]]:
        for place, value in self.points.items():
            cells = {**self.fixed, self.variable: place, "quantity": self.quantity, "status": "estimated"}
            cells["value"] = f"{float(value):.12g}"
            if isinstance(value, Interval):
                cells |= dict(zip(("status", "lower", "upper"), ("proved", *value.texts()), strict=True))
            yield [str(cells.get(name, "")) for name in COLUMNS]
