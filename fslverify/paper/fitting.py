"""One rule for every exponent, since the paper gives no fitting ranges.

An index runs up to a quarter of the matrix size. The exponent is the least-squares slope of log |y| against log x
over the top two octaves of x. It agrees with the paper's if it is within 2%.
"""

from dataclasses import dataclass

import numpy as np

from fslverify.kernel.outcome import Undecided
from fslverify.paper.series import Interval, Series

TOLERANCE = 0.02
RULE = f"A fit is the least-squares slope over the top two octaves; it agrees if within {TOLERANCE:.0%} of the paper's."
_SHARPNESS = 1000  # an enclosure in a fit is this many times narrower than its distance from 0


@dataclass(frozen=True)
class Fit:
    slope: float
    last_octave: float  # the slope over the upper half of the range, which shows a drift
    first: int
    last: int


def top_index(size: int) -> int:
    return size // 4


def half_octaves(top: int, octaves: int) -> list[int]:
    """Even numbers up to `top`, with ratio √2.

    >>> half_octaves(640, 2)
    [160, 226, 320, 452, 640]
    """
    return [2 * round(top / 2 ** (1 + step / 2)) for step in range(2 * octaves, -1, -1)]


def fit(series: Series) -> Fit:
    """Raises `Undecided` where a logarithm would be that of an enclosure's width, or of 0."""
    x, y = series.x, series.magnitudes
    chosen, upper = x >= x.max() // 8 * 2, x >= x.max() // 4 * 2  # the ends of the octaves, rounded down to even
    values = [series.points[place] for place in x[chosen]]
    for value in values:
        if isinstance(value, Interval) and _SHARPNESS * (value.upper - value.lower) >= abs(value).lower:
            raise Undecided(f"the enclosures of {series.quantity} are too wide for a fit")
    if not (np.isfinite(y[chosen]).all() and y[chosen].all() and upper.sum() >= 2):
        raise Undecided(f"{series.quantity} has too few nonzero values for a fit")
    slopes = [float(np.polyfit(np.log(x[part]), np.log(y[part]), 1)[0]) for part in (chosen, upper)]
    return Fit(slopes[0], slopes[1], int(x[chosen].min()), int(x.max()))
