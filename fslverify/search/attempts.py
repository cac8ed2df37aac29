"""Running a search, and keeping the best thing that it proves."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq

from fslverify.kernel.outcome import Undecided
from fslverify.kernel.proof import Proof, Prover
from fslverify.kernel.witness import Witness
from fslverify.search.effort import OutOfTime, Progress, effort

SPARE = 0.35  # digits beyond those asked for, which the outward rounding of the ends uses up


@dataclass(frozen=True)
class Attempt:
    witness: Witness
    proof: Proof
    count: int  # how many of the wanted indices it encloses
    digits: float  # the fewest digits among those that it set out to enclose


@dataclass(frozen=True)
class Task:
    prover: Prover
    indices: Sequence[int]
    report: Progress

    def attempt(self, witness: Witness) -> Attempt:
        """Hand a witness to the kernel, and measure what comes back."""
        proof, unit = self.prover.prove(witness), self.prover.equation.unit()
        tried = {k for cluster in witness.clusters for k in cluster.indices}.intersection(self.indices)
        bounds = [proof.bounds[k] for k in tried if k in proof.bounds]
        digits = [_digits((b.upper - b.lower) / max(b.lower, -b.upper, unit)) for b in bounds]
        return Attempt(witness, proof, len(bounds), min(digits) if len(bounds) == len(tried) else -math.inf)


def _digits(width: fmpq) -> float:
    return math.log10(int(width.q)) - math.log10(int(width.p)) if width > 0 else math.inf


def bits_for(digits: float) -> int:
    return math.ceil(digits * math.log2(10))


@dataclass(frozen=True)
class Outcome:
    best: Attempt | None
    reason: str | None  # why the search ended early
    interrupted: bool


def run(
    search: Callable[[Task], Iterator[Attempt]],
    prover: Prover,
    indices: Sequence[int],
    max_seconds: float | None,
    progress: Progress | None,
) -> Outcome:
    best = None
    try:
        with effort(max_seconds, progress) as report:
            for attempt in search(Task(prover, indices, report)):
                if best is None or (attempt.count, attempt.digits) >= (best.count, best.digits):
                    best = attempt
    except Undecided as error:
        return Outcome(best, str(error), False)
    except OutOfTime:
        return Outcome(best, f"the budget of {max_seconds:g} seconds ended; allow more", False)
    except KeyboardInterrupt:
        return Outcome(best, "it was interrupted", True)
    return Outcome(best, None, False)
