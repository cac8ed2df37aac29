"""Least squares in one parameter. Loading `scipy.optimize` for it would take longer than the whole validation."""

from collections.abc import Callable

import numpy as np

from fslverify.search.sketch import Floats
from fslverify.validation.diagnoses.evidence import Evidence


def tune(evidence: Evidence, eigenvalues: Callable[[float], Floats], grid: Floats) -> float:
    """The parameter whose eigenvalues are nearest the values: the two best dips of a grid, refined by secants."""
    weights = 1 / (evidence.scales(evidence.values) * evidence.excuse)
    tried: dict[float, Floats] = {}

    def cost(parameter: float) -> float:
        if parameter not in tried:
            residual = (eigenvalues(parameter)[evidence.indices] - evidence.values) * weights
            tried[parameter] = np.nan_to_num(residual, nan=1e50).clip(-1e50, 1e50)
        return float(tried[parameter] @ tried[parameter])

    costs, step = np.array([cost(parameter) for parameter in grid]), grid[1] - grid[0]
    dips = np.flatnonzero((costs <= np.append(costs[1:], np.inf)) & (costs < np.append(np.inf, costs[:-1])))
    for start in grid[sorted(dips, key=costs.item)[:2]]:
        old, new = start, start + step / 16
        for _ in range(8):
            cost(new)
            slope = (tried[new] - tried[old]) / (new - old)
            if abs(new - old) < 1e-7 or not slope.any():
                break
            old, new = new, np.clip(new - slope @ tried[new] / (slope @ slope), start - step, start + step)
            if not abs(new - old) > 0:
                break
    return float(min(tried, key=cost))
