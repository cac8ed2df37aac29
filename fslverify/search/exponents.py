"""Choosing a space of boundary powers. The rules are fitted to proved widths; a poor choice only costs time.

An eigenfunction holds the terms w^(s + jα + m) logⁱ w. Finely spaced exponents at the bottom capture them, and
whole steps above those resolve the oscillation. A small α crowds the terms near s, so the spacing is halved there.
"""

import math

import numpy as np

from fslverify.kernel import limits
from fslverify.kernel.outcome import Undecided
from fslverify.kernel.witness import PowerBasis
from fslverify.search.plan import Plan
from fslverify.search.sketch import Floats

_FUNCTIONS = 850  # of one parity
_TOO_MANY = (
    f"it needs more than the limit of {_FUNCTIONS} boundary powers, which give 350 digits at best; ask for fewer"
)


def choose_basis(alpha: float, digits: float, top: int) -> PowerBasis:
    """Fine steps that resolve the boundary to these digits, and whole steps up to `top`."""
    halvings = sum(alpha < edge for edge in (0.6, 0.22, 0.07))
    reach = max(1.0, (digits / 7.26) ** 0.74)
    steps = math.ceil(reach * (2.4, 1.95, 1.5, 1.25)[halvings]) << halvings
    exponents = set(range(0, steps * max(top, math.ceil(reach)) + 1, steps))
    for level in range(halvings + 1):
        exponents.update(range(0, math.ceil(steps * reach / 2.5**level), 1 << (halvings - level)))
    if len(exponents) > _FUNCTIONS or steps > limits.STEPS:
        raise Undecided(_TOO_MANY)
    return PowerBasis(steps, tuple(sorted(exponents)))


def first_top(plan: Plan, digits: float) -> int:
    """Half the degree at which the Chebyshev series of the fastest wave falls to 10^(−digits/2)."""
    model, level = plan.sketch.model, float(plan.sketch.values[plan.members[-1]])
    wave = math.exp(min(math.log(max(level, 1)) / float(model.alpha), math.log(plan.sketch.size)))
    degree = wave + (1.22 * digits) ** (2 / 3) * wave ** (1 / 3)
    potential = model.pieces[0].degree
    return math.ceil(degree / 2 * (1.3 if potential else 1) + min(potential / 6, 2 * digits))


def shortfall(basis: PowerBasis, profile: Floats, digits: float) -> tuple[int, bool]:
    """How many more whole steps would bring the profile's end to −digits, and whether it has flattened out.

    While the oscillation is unresolved, the profile falls steadily. It flattens where the boundary takes over.
    """
    ends = np.maximum.accumulate(profile[::-1])
    whole = sum(1 for i in basis.exponents if i % basis.steps == 0)
    span = max(2, whole // 4)
    level, slope = ends[1], (ends[min(1 + span, len(ends) - 1)] - ends[1]) / span
    average = -level / whole
    if level <= -digits or (slope < average / 3 and level < -digits / 2):
        return 0, True
    return min(math.ceil((digits + level) / max(slope, 1e-3)) + 1, 3 * whole // 2), False
