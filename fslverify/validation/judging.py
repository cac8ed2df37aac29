"""From what was handed in to a report."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from fslverify.expression.errors import InputError
from fslverify.kernel import limits as core
from fslverify.validation import entries, limits, verdicts
from fslverify.validation.diagnoses.model import LARGEST, Model, modes_for
from fslverify.validation.diagnoses.wording import diagnose
from fslverify.validation.reading.runs import Run
from fslverify.validation.reference import Budget, Reference
from fslverify.validation.report import Report, tally
from fslverify.validation.results import Diagnosis, Result, judge
from fslverify.validation.study import Convergence, convergence
from fslverify.validation.verdicts import Tolerance, overall

if TYPE_CHECKING:
    from fslverify.problem import Problem


@dataclass(frozen=True)
class Request:
    """The checked options of one call."""

    tolerance: Tolerance
    indices: frozenset[int] | None
    size: int | None
    degree: int | None
    budget: Budget


def judge_runs(groups: dict["Problem", list[Run]], request: Request, notes: list[str]) -> Report:
    """Judge eigenvalues. Each problem is certified once, for all its runs."""
    every = [run for runs in groups.values() for run in runs]
    _require_judgeable(every, request)
    results: list[Result] = []
    diagnoses: list[Diagnosis] = []
    studies: list[Convergence] = []
    for problem, runs in groups.items():
        reference = Reference(problem, request.size, request.degree, request.budget)
        claims = [(k, run.values[k]) for run in runs for k in _chosen(run, request)]
        reference.settle(claims, request.tolerance, _estimates(reference, max((k for k, _ in claims), default=0)))
        judged = [
            [judge(k, run.values[k], reference.enclosures.get(k), reference.unit, request.tolerance, problem, run.size)
             for k in _chosen(run, request)]
            for run in runs
        ]  # fmt: skip
        found = [result for part in judged for result in part]
        order = None
        if len(runs) > 1:
            studies.append(
                convergence(problem, [(value, result) for (_, value), result in zip(claims, found, strict=True)])
            )
            order = [None, *studies[-1].steps.values()][-1]
        diagnoses += _diagnoses(runs, judged, reference, request.tolerance, order)
        if any(result.verdict == "undecided" for result in found):
            notes.append(
                f"Some values are undecided for α = {problem.alpha}, because their enclosures are too wide: "
                f"{reference.reason.rstrip('.')}. Another tolerance, or more time, may decide them."
            )
        results += found
    unjudged = sum(len(run.values) for run in every) - len(results)
    outcomes = [result.verdict for result in results]
    verdict = overall([*outcomes, "undecided"] if unjudged and request.indices is None else outcomes)
    return Report(
        verdict, tuple(groups), request.tolerance, tally(outcomes), results=tuple(results), diagnoses=tuple(diagnoses),
        convergence=tuple(studies), unjudged=unjudged, size=request.size, notes=(*notes, *_unjudged(unjudged, every, request)),
    )  # fmt: skip


def _chosen(run: Run, request: Request) -> list[int]:
    """The indices to judge. A NaN needs no enclosure, so it fails even beyond the lowest."""
    if request.indices is not None:
        return [k for k in run.values if k in request.indices]
    return [
        k for at, (k, v) in enumerate(run.values.items()) if (at < limits.LOWEST and k <= core.INDEX) or v.real is None
    ]


def _require_judgeable(runs: list[Run], request: Request) -> None:
    present = {k for run in runs for k in run.values}
    if absent := sorted((request.indices or set()) - present):
        raise InputError(
            f"there is no value of index {absent[0]}: they run from {min(present)} to {max(present)}. Ask for those."
        )
    if min(present) > core.INDEX:
        raise InputError(f"the lowest index is {min(present)}, past the limit of {core.INDEX}. Give lower eigenvalues.")
    chosen = [(k, run.values[k]) for run in runs for k in _chosen(run, request)]
    if (
        request.size is not None
        and (top := max(present if request.indices is None else request.indices)) >= request.size
    ):
        raise InputError(
            f"a pencil of size {request.size} has no index {top}: they start at 0. Check --size and --first-index."
        )
    if request.tolerance.as_printed and any(value.real is not None and value.unit is None for _, value in chosen):
        raise InputError(
            "--as-printed needs printed digits, and these values have none. Give them as text, or use --rtol."
        )


def _estimates(reference: Reference, top: int) -> dict[int, float]:
    size = reference.size or modes_for(top)
    with np.errstate(all="ignore"):
        values = Model(reference.problem, size).eigenvalues() if size <= LARGEST else np.array([])
    return {k: value for k, value in enumerate(values.tolist()) if np.isfinite(value)}


def _unjudged(count: int, runs: list[Run], request: Request) -> list[str]:
    if not count:
        return []
    if request.indices is not None:
        return [f"{count} values outside --index were not judged, and nothing is claimed about them."]
    indices = [k for k in max(runs, key=lambda run: len(run.values)).values if k <= core.INDEX]
    first, last, more = indices[0], indices[: limits.LOWEST][-1], indices[: 2 * limits.LOWEST][-1]
    return [
        f"{count} values were not judged, and nothing is claimed about them: only the lowest {limits.LOWEST} are, unless "
        f"asked. Give --index {first}-{more} for more (up to {core.INDEX}), or --index {first}-{last} for a verdict on these alone."
    ]


def _diagnoses(
    runs: Sequence[Run], judged: Sequence[list[Result]], reference: Reference, tolerance: Tolerance, order: float | None
) -> list[Diagnosis]:
    """The finest run speaks for a study, since it hides least. Coarser ones add only faults of their own."""
    found: dict[str, Diagnosis] = {}
    finest = True
    for run, results in reversed(list(zip(runs, judged, strict=True))):
        if reference.budget.interrupted:
            break
        findings = diagnose(run.values, results, reference, tolerance, order if finest else max(order or 0, 0) or None)
        own = {"not-finite", "not-real", "missing", "duplicate", "spurious", "isolated"}
        explained = found.keys() - own
        for kind, message in findings:
            if finest or kind in own or (not explained and kind in ("discretisation", "rounding", "unexplained")):
                found.setdefault(kind, Diagnosis(kind, message, reference.problem, run.size))
        if not finest and not found and findings:
            found = {kind: Diagnosis(kind, message, reference.problem, run.size) for kind, message in findings}
        finest = finest and all(result.error is None for result in results)
    return list(found.values())


def judge_matrices(problem: "Problem", matrices: dict[str, np.ndarray], request: Request, notes: list[str]) -> Report:
    """Judge the entries of A, B and Q, or of some of them."""
    sizes = {len(cells) for cells in matrices.values()} | ({request.size} if request.size else set())
    if len(sizes) > 1:
        found = ", ".join(f"{name} is {len(cells)} × {len(cells)}" for name, cells in matrices.items())
        raise InputError(
            f"the sizes do not agree: {found}{f', and --size is {request.size}' if request.size else ''}. Use one."
        )
    size, tolerance = sizes.pop(), request.tolerance
    unit = verdicts.natural_unit(problem.alpha, problem.domain)
    digits = verdicts.decades(tolerance.rtol or tolerance.atol or Fraction(1)) + 12
    if tolerance.as_printed:
        units = [
            entries.read_entry(name, cells, m, n).unit
            for name, cells in matrices.items()
            for m, n in np.ndindex(cells.shape)
        ]
        if not all(units):
            raise InputError("--as-printed needs printed digits, and some entries have none. Use --rtol.")
        digits = verdicts.decades(min(filter(None, units))) + 12
    pencil = problem.galerkin(size=size, digits=min(max(digits, 20), core.DIGITS), degree=request.degree)
    wrong: list[entries.Entry] = []
    diagnoses = []
    for name, cells in sorted(matrices.items()):
        found_here = list(entries.wrong_entries(name, cells, pencil, unit, tolerance))
        failed = [entry for entry in found_here if entry.verdict == "fail"]
        notes.append(f"{name}: {size * size - len(found_here)} of {size * size} entries passed.")
        if failed:
            finding = entries.diagnose_entries(name, cells, getattr(pencil, name), failed, float(problem.alpha))
            diagnoses.append(Diagnosis(*finding, problem))
        wrong += found_here
    counts = tally(entry.verdict for entry in wrong) | {"pass": len(matrices) * size * size - len(wrong)}
    verdict = overall(["pass", *(entry.verdict for entry in wrong)])
    return Report(
        verdict,
        (problem,),
        tolerance,
        counts,
        entries=tuple(wrong),
        diagnoses=tuple(diagnoses),
        size=size,
        notes=tuple(notes),
    )
