"""The diagnoses of one run, in words."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from fslverify.validation import limits
from fslverify.validation.diagnoses.evidence import Evidence, Fit, at_indices, percent
from fslverify.validation.diagnoses.model import LARGEST, Model, modes_for
from fslverify.validation.diagnoses.selection import likely_causes
from fslverify.validation.reference import Reference
from fslverify.validation.results import Result, outward
from fslverify.validation.values import Value, to_float
from fslverify.validation.verdicts import Tolerance

Finding = tuple[str, str]  # a kind and a message


def diagnose(
    values: dict[int, Value], results: Sequence[Result], reference: Reference, tolerance: Tolerance, order: float | None
) -> list[Finding]:
    """Likely causes for the failures among `results`. `values` is the whole run, judged or not."""
    findings = list(_not_real(values, results))
    measured = [result for result in results if result.error is not None]
    failed = [
        r for r in measured if r.verdict == "fail" and not _only_imaginary(values[r.index], r, reference, tolerance)
    ]
    if not failed:
        return findings
    printed = Tolerance(Fraction(0), Fraction(0), as_printed=True)
    short = all(
        values[r.index].unit and printed.verdict(values[r.index], r.enclosure, reference.unit) == "pass" for r in failed
    )
    if short and not tolerance.as_printed:
        message = (
            "Likely cause: too few digits were printed for this tolerance. Every digit of the failed values is right. "
        )
        return [*findings, ("rounding", message + "Print more (%.17g, or format long), or give --as-printed.")]
    with np.errstate(all="ignore"):
        evidence = _evidence(values, measured, failed[0].index, reference)
        fits, plain = likely_causes(evidence, order, reference.size) if evidence else ([], False)
    findings += [(fit.kind, _sentence(fit)) for fit in fits]
    if not fits and (odd := _odd_one(values, measured, failed, tolerance)):
        findings.append(odd)
    elif plain or (not evidence and max(r.relative_error or 0 for r in measured) < Fraction(1, 10**4)):
        findings.append(("discretisation", _plain_error(measured, order, reference.size)))
    elif not fits:
        tried = (
            "No known mistake fits"
            if evidence
            else "Causes are not looked for at such high indices or such scales, for"
        )
        advice = (
            "Give five or more of the lowest values" if len(measured) < 3 or not evidence else "Try q = 0, then α = 2"
        )
        findings.append(("unexplained", f"{tried} these values, which are off by up to {_largest(measured)}. "
                         f"Check --alpha, --potential and --domain. {advice}, to narrow it down."))  # fmt: skip
    return findings


def _not_real(values: dict[int, Value], results: Sequence[Result]) -> Iterator[Finding]:
    failed = [result.index for result in results if result.verdict == "fail"]
    if indices := [k for k in failed if values[k].real is None]:
        yield "not-finite", (
            f"Likely cause: an overflow, or an iteration that did not converge. There is no finite value at {at_indices(indices)}. "
            "Compute ratios of Gamma functions by a recurrence or through logarithms, and check the solver's flags."
        )  # fmt: skip
    large = [r.index for r in results if r.verdict == "fail" and 2 * abs(values[r.index].imaginary) > (r.error or 0)]
    if large:
        yield "not-real", (
            f"Likely cause: a matrix that is not symmetric. The value is complex at {at_indices(large)}, and the operator's "
            "eigenvalues are real. Check the assembly, and use a symmetric eigensolver."
        )  # fmt: skip


def _only_imaginary(value: Value, result: Result, reference: Reference, tolerance: Tolerance) -> bool:
    if 2 * abs(value.imaginary) <= (result.error or 0):
        return False
    return tolerance.verdict(Value(value.text, value.real, value.unit), result.enclosure, reference.unit) != "fail"


def _evidence(
    values: dict[int, Value], measured: list[Result], first_failure: int, reference: Reference
) -> Evidence | None:
    """The lowest values, up to a few beyond the first failure."""
    indices = [result.index for result in measured]
    indices = indices[: max(limits.LOWEST, indices.index(first_failure) + 6)]
    indices = [k for k in indices if modes_for(k + 2) <= LARGEST]
    if first_failure not in indices or (reference.size or 0) > 10 * LARGEST:
        return None
    top = max(indices[-1] + 2, min(2 * indices[-1] + 4, 40))
    pencil = reference.size if reference.size and reference.size <= LARGEST else None
    model = Model(reference.problem, pencil or modes_for(top))
    while True:
        estimates = model.eigenvalues()
        truth = np.append(estimates, estimates[-1] * np.array([1e3, 1e6]))[: top + 1]  # a pencil's spectrum ends
        for k, enclosure in reference.enclosures.items():
            if k < len(truth):
                truth[k] = np.clip(truth[k], *map(to_float, enclosure))
        good = np.allclose(estimates[indices], truth[indices], rtol=1e-3, atol=1e-3 * abs(truth[0] - model.floor))
        if good or pencil or 2 * model.size > LARGEST:
            break
        model = Model(reference.problem, 2 * model.size)
    if not np.isfinite(truth).all():
        return None
    finite = [value for value in values.values() if value.real is not None]
    given, last = (
        [float(v) for v in part] for part in ([values[k] for k in indices], finite[: -len(indices) - 1 : -1])
    )
    units = np.array([to_float(values[k].unit or Fraction(0)) for k in indices])
    units = np.minimum(units, 0.01 * np.abs(truth[indices]))  # "0" and "4.0" are more often exact than rough
    return Evidence(np.array(indices), np.clip(given, -1e150, 1e150), units, np.clip(last, -1e150, 1e150), truth, model)


def _sentence(fit: Fit) -> str:
    evidence = (
        "" if np.isnan(fit.worst) else f" Allowing for that, the values agree to {percent(max(fit.worst, 1e-6))}."
    )
    return f"Likely cause: {fit.cause}.{evidence} {fit.remedy}"


def _largest(results: list[Result]) -> str:
    return percent(to_float(max(result.relative_error or Fraction(0) for result in results)))


def _odd_one(
    values: dict[int, Value], measured: list[Result], failed: list[Result], tolerance: Tolerance
) -> Finding | None:
    """One value that is far worse than its neighbours."""
    if len(failed) > 1 or len(measured) < 3:
        return None
    odd = failed[0]
    others = max(result.relative_error or Fraction(0) for result in measured if result is not odd)
    margin = 10_000 if odd is measured[-1] else 0 if tolerance.as_printed else 100
    if odd.enclosure is None or (odd.relative_error or 0) <= margin * others:
        return None
    true = outward(odd.enclosure, len(values[odd.index].text) + 1)[0]
    return "isolated", (
        f"Likely cause: a misprint, or an iteration that stopped early. Only the value at index {odd.index} is off: "
        f"it is {odd.value}, and the eigenvalue is about {true}. Copy or compute that one again."
    )


def _plain_error(measured: list[Result], order: float | None, pencil: int | None) -> str:
    largest = max(result.relative_error or Fraction(0) for result in measured)
    lowest = min(result.relative_error or Fraction(0) for result in measured)
    evidence = f"The relative errors reach about {_largest(measured)}"
    if largest > 10 * lowest and measured[0].relative_error:
        evidence += f" ({_largest(measured[:1])} at index {measured[0].index})"
    if pencil:
        return (
            f"Likely cause: quadrature or rounding error in the matrices. {evidence}. "
            "Hand in A, B and Q to learn which entries are off; if Q is that of a Legendre sum, give --degree."
        )
    if order is not None and order < 0.1 and largest > Fraction(1, 10**9):
        return (
            f"Likely cause: a discretisation error that N does not control. {evidence}, and they do not fall as N grows. "
            "Refine the other parameters too, such as a quadrature rule or a cut-off of the integral."
        )
    cause = "discretisation or rounding error" if largest < Fraction(1, 10**9) else "plain discretisation error"
    rate = f", and fall like N^-{order:.2f}" if order is not None and order >= 0.1 else ""
    study = "" if order is not None else " A file with several N shows whether they converge."
    return f"Likely cause: {cause}. {evidence}{rate}. Raise N, or ask for less with --rtol.{study}"
