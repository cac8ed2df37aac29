"""A user's values beside the true ones, and how well a prediction fits them."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fslverify.double.jacobi import Array
from fslverify.validation.diagnoses.model import Model

NEAR = 0.03  # a prediction fits if it is this near, which leaves room for a discretisation error of a percent or two


@dataclass(frozen=True)
class Fit:
    """One possible cause. `misfit` is the largest relative difference, less what a high index excuses."""

    kind: str
    cause: str
    remedy: str
    misfit: float
    worst: float  # the largest relative difference itself
    jump: float  # the largest change of that difference from one value to the next
    fitted: bool = False  # a parameter was tuned to the values
    slight: bool = False  # that parameter is so near its true value that a discretisation error could mimic it
    at_end: bool = False  # it explains the last value alone


@dataclass(frozen=True)
class Evidence:
    """The lowest finite values. `last` are the highest ones, from the top down; `truth` is indexed from 0."""

    indices: NDArray[np.int_]
    values: Array
    units: Array  # of the last printed digits
    last: Array
    truth: Array
    model: Model

    def __len__(self) -> int:
        return len(self.values)

    def part(self, kept: slice | NDArray[np.bool_]) -> "Evidence":
        return replace(
            self, indices=self.indices[kept], values=self.values[kept], units=self.units[kept], last=self.last[kept]
        )

    def scales(self, predicted: Array, floor: float | None = None) -> Array:
        """What a solver's error is relative to: |λ|, or λ's height above the potential's least value if that is more."""
        height = np.abs(predicted - (self.model.floor if floor is None else floor))
        return np.maximum(np.maximum(np.abs(predicted), height), 1e-300)

    def differences(self, predicted: Array, floor: float | None = None) -> Array:
        """Signed relative differences, beyond what the printed digits hide."""
        off = self.values - predicted
        relative = np.sign(off) * np.maximum(np.abs(off) - self.units, 0) / self.scales(predicted, floor)
        return np.nan_to_num(relative, nan=1e100).clip(-1e100, 1e100)

    @property
    def excuse(self) -> Array:
        """Discretisation errors grow with the index, so the later values may be further off."""
        return np.clip(((self.indices + 1) / (self.indices[0] + 8)) ** 2, 1, 10)

    def fit(self, kind: str, cause: str, remedy: str, predicted: Array, floor: float | None = None) -> Fit:
        off = self.differences(predicted, floor)
        jump = float(np.abs(np.diff(off)).max(initial=0))
        return Fit(kind, cause, remedy, float((np.abs(off) / self.excuse).max()), float(np.abs(off).max()), jump)


def percent(fraction: float) -> str:
    """A relative difference, for a sentence."""
    return (
        f"{fraction * 100:.2g}%"
        if 1e-4 <= fraction < 0.99
        else f"{max(fraction, 1e-15):.0e}"
        if fraction < 1e-4
        else f"{fraction * 100:.4g}%"
    )


def listed(items: list[int] | list[str], word: str = "and") -> str:
    """Up to eight items, for a sentence."""
    names = [*map(str, items[:8]), *([f"{len(items) - 8} more"] if len(items) > 8 else [])]
    return f" {word} ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def at_indices(indices: list[int]) -> str:
    return f"{'index' if len(indices) == 1 else 'indices'} {listed(indices)}"
