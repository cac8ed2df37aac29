"""A user's A, B and Q against the proved ones, entry by entry."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, ctx

from fslverify.expression.balls import to_fmpq
from fslverify.expression.errors import InputError
from fslverify.validation import verdicts
from fslverify.validation.diagnoses.evidence import listed, percent
from fslverify.validation.diagnoses.factors import named_factors
from fslverify.validation.results import at_most, outward
from fslverify.validation.values import Value, read_value, to_float
from fslverify.validation.verdicts import Interval, Tolerance, Verdict, interval_of


@dataclass(frozen=True)
class Entry:
    """An entry that did not pass. `excess` is roughly its error over the largest entry of its row."""

    matrix: str
    row: int
    column: int
    value: str
    verdict: Verdict
    enclosure: Interval
    error: Fraction | None
    excess: float

    def as_dict(self) -> dict[str, Any]:
        lower, upper = outward(self.enclosure, 40)
        return {
            "matrix": self.matrix, "row": self.row, "column": self.column, "index": [self.row, self.column],
            "value": self.value, "verdict": self.verdict, "error": at_most(self.error), "lower": lower, "upper": upper,
        }  # fmt: skip


def read_entry(name: str, cells: np.ndarray, row: int, column: int) -> Value:
    try:
        return read_value(cells[row, column])
    except InputError as error:
        raise InputError(f"in {name}[{row}, {column}], {error}") from None


def wrong_entries(name: str, cells: np.ndarray, pencil: Any, unit: Interval, tolerance: Tolerance) -> Iterator[Entry]:
    """The entries that do not pass. The scale of an error is the largest entry of its row, and for Q at least unit × b_mm."""
    truth = getattr(pencil, name).tolist()
    for m, row in enumerate(truth):
        with ctx.workprec(128):
            largest = arb(0)
            for ball in row:
                largest = largest.max(abs(ball))
            size = abs(interval_of(largest))
            if name == "Q":
                mass = abs(interval_of(pencil.B[m, m]))
                size = verdicts.scale(size, Interval(unit.lower * mass.lower, unit.upper * mass.upper))
            allowed = arb(to_fmpq(tolerance.allowed(size).lower))
            doubtful = [
                n for n, ball in enumerate(row) if tolerance.as_printed or not _is_within(cells[m, n], ball, allowed)
            ]
        for n in doubtful:
            value, enclosure = read_entry(name, cells, m, n), interval_of(row[n])
            if (verdict := tolerance.verdict(value, enclosure, size)) != "pass":
                error = None if value.real is None else verdicts.error(value, enclosure).upper
                excess = math.inf if error is None else to_float(error / size.upper)
                yield Entry(name, m, n, value.text, verdict, enclosure, error, excess)


def _is_within(cell: Any, ball: arb, allowed: arb) -> bool:
    """A quick proof in balls for the usual case. False says nothing."""
    if not isinstance(cell, str | float) or len(text := str(cell)) > 40:
        return False
    try:
        return math.isfinite(float(text)) and bool(abs(arb(text) - ball) <= allowed)
    except ValueError:
        return False


def diagnose_entries(name: str, cells: np.ndarray, truth: Any, failed: list[Entry], alpha: float) -> tuple[str, str]:
    """A likely cause for the failed entries of one matrix: a kind and a message."""
    size = len(cells)
    given = np.array([[float(read_entry(name, cells, m, n)) for n in range(size)] for m in range(size)])
    true = np.array([[float(ball) for ball in row] for row in truth.tolist()])
    places = listed([f"[{entry.row}, {entry.column}]" for entry in failed])
    if not np.isfinite(given).all():
        places = listed([f"[{m}, {n}]" for m, n in np.argwhere(~np.isfinite(given))])
        advice = "Compute ratios of Gamma functions by a recurrence, and treat α = 2 apart, where a factor is 0·∞."
        return "not-finite", f"Likely cause: an overflow. {name} is not finite at {places}. {advice}"

    def fits(predicted: np.ndarray, found: np.ndarray = given) -> bool:
        worst = max(entry.excess for entry in failed)
        return bool(
            (np.abs(found - predicted) <= min(worst / 100, 1e-3) * np.abs(predicted).max(axis=1)[:, None]).all()
        )

    with np.errstate(all="ignore"):
        ratio = float((given * true).sum() / (true * true).sum())
        if ratio and fits(ratio * true):
            names = [known for known, value, _ in named_factors(alpha) if abs(value / ratio - 1) < 1e-4]
            named = f", which is {listed(names, 'or')}" if names else ""
            advice = "Check its constant. On an interval of half-length ℓ, A alone is scaled, by ℓ^-α."
            return "constant-factor", f"Likely cause: all of {name} is multiplied by {ratio:.8g}{named}. {advice}"
        if (
            fits(np.triu(true))
            or fits(np.tril(true))
            or any(np.allclose(given, part(true)) for part in (np.triu, np.tril))
        ):
            return "triangle", f"Likely cause: only one triangle of {name} was filled; the other is zero. Mirror it."
        if size > 2 and fits(true[1:, 1:], given[:-1, :-1]):
            cause = f"the degrees run from 1, for each entry of {name} is the true one of the next row and column"
            return "index-shift", f"Likely cause: {cause}. Start at P_0."
        norms = np.sqrt(np.diag(given) / np.diag(true))
        if size > 2 and len(failed) >= size - 1 and fits(true * np.outer(norms, norms)):
            cause = f"the polynomials are scaled otherwise, for {name} is D·{name}·D with D = diag({', '.join(f'{d:.5g}' for d in norms[:3])}, …)"
            return (
                "normalisation",
                f"Likely cause: {cause}. Use P_n(1) = 1. If A, B and Q share D, the eigenvalues are right.",
            )
    worst = max(entry.excess for entry in failed)
    if worst < 1e-3:
        advice = "Print more digits, refine the quadrature or raise --rtol" + (
            "; for a Legendre sum of q, give --degree." if name == "Q" else "."
        )
        return (
            "discretisation",
            f"Likely cause: quadrature or rounding error in {name}, of up to {percent(worst)}. {advice}",
        )
    return (
        "unexplained",
        f"No known mistake fits {name}. It is off by up to {percent(worst)}, at {places}. Check those entries.",
    )
