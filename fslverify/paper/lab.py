"""What every experiment works with: a setting, a budget, and enclosures that are complete or else an exception."""

import importlib
import time
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from fslverify.kernel.outcome import Undecided
from fslverify.paper.findings import Result
from fslverify.problem import Problem
from fslverify.results.spectrum import Spectrum
from fslverify.search.effort import Progress

T = TypeVar("T")


class Lab:
    def __init__(self, quick: bool = False, max_seconds: float | None = None) -> None:
        self.quick, self._budget, self._start = quick, max_seconds, time.monotonic()
        self._report: Progress = lambda message: None

    @property
    def setting(self) -> str:
        return "quick" if self.quick else "full"

    def choose(self, *, full: T, quick: T) -> T:
        return quick if self.quick else full

    def run(self, name: str, progress: Progress = lambda message: None) -> Result:
        """Raises `Undecided` when the budget ends or a proof falls short, and passes Ctrl-C on."""
        self._report = lambda message: progress(f"{name}: {message}")
        result = importlib.import_module(f"fslverify.paper.{name.replace('-', '_')}").run(self)
        if self.quick:
            warning = "Quick setting: fewer cases and smaller sizes, so the verdicts are no test of the paper."
            return replace(result, notes=[*result.notes, warning])
        return result

    def step(self, message: str) -> float | None:
        """Announce a step. Returns the seconds that are left, if there is a budget."""
        self._report(message)
        if self._budget is None:
            return None
        left = self._budget - (time.monotonic() - self._start)
        if left <= 0:
            raise Undecided(f"the budget of {self._budget:g} seconds ended; allow more")
        return left

    def operator(self, problem: Problem, indices: Iterable[int], digits: int) -> Spectrum:
        left = self.step(step := f"the operator, {problem}")
        return self._whole(problem.certify(indices, digits, max_seconds=left, progress=self._within(step)), step)

    def matrix(
        self, problem: Problem, size: int, indices: Iterable[int], digits: int, degree: int | None = None
    ) -> Spectrum:
        left = self.step(step := f"the pencil of size {size}, {problem}")
        pencil = problem.galerkin(size, digits, degree=degree)
        return self._whole(pencil.eigenvalues(indices, max_seconds=left, progress=self._within(step)), step)

    def _within(self, step: str) -> Progress:
        return lambda detail: self._report(f"{step}: {detail}")

    def _whole(self, spectrum: Spectrum, step: str) -> Spectrum:
        if spectrum.interrupted:
            raise KeyboardInterrupt
        if not spectrum.complete:
            self.step(step)  # names the whole budget, if that is the cause
            raise Undecided(f"{step}: {spectrum.reason}")
        return spectrum
