"""A likely cause for the wrong entries of one matrix."""

import numpy as np

from fslverify.search.sketch import Floats
from fslverify.validation.diagnoses.factors import named_factors
from fslverify.validation.results import Entry
from fslverify.validation.words import listed, percent


def diagnose(name: str, given: Floats, true: Floats, failed: list[Entry], alpha: float) -> tuple[str, str]:
    """A kind and a message."""
    if not np.isfinite(given).all():
        places = listed([f"[{m}, {n}]" for m, n in np.argwhere(~np.isfinite(given))])
        advice = "Compute ratios of Gamma functions by a recurrence, and treat α = 2 apart, where a factor is 0·∞."
        return "not-finite", f"Likely cause: an overflow. {name} is not finite at {places}. {advice}"
    worst = max(entry.excess for entry in failed)
    with np.errstate(all="ignore"):
        pattern = _pattern(name, given, true, min(worst / 100, 1e-3), alpha) if given.any() else None
    if pattern:
        return pattern[0], f"Likely cause: {pattern[1]}"
    places = listed([f"[{entry.row}, {entry.column}]" for entry in failed])
    evidence = f"{name} is off by up to {percent(worst)}, at {places}"
    if worst < 1e-3:
        advice = "Print more digits or refine the quadrature" + ("; for a Legendre sum, give --degree" * (name == "Q"))
        return "discretisation", f"Likely cause: quadrature or rounding error. {evidence}. {advice}."
    return "unexplained", f"No known mistake fits. {evidence}. Check those entries, --potential and --domain."


def _pattern(name: str, given: Floats, true: Floats, level: float, alpha: float) -> tuple[str, str] | None:
    def fits(predicted: Floats, found: Floats = given) -> bool:
        return bool((np.abs(found - predicted) <= level * np.abs(predicted).max(axis=1)[:, None]).all())

    ratio = float((given * true).sum() / (true * true).sum())
    if ratio and fits(ratio * true):
        names = [known for known, value, _ in named_factors(alpha) if abs(value / ratio - 1) < 1e-4]
        named = f", which is {listed(names, 'or')}" if names else ""
        advice = "Check its constant. On an interval of half-length ℓ, A alone is scaled, by ℓ^-α."
        return "constant-factor", f"all of {name} is multiplied by {ratio:.8g}{named}. {advice}"
    if fits(np.triu(true)) or fits(np.tril(true)):
        return "triangle", f"only one triangle of {name} was filled, for the other is zero. Mirror it."
    if len(true) > 2 and fits(true[1:, 1:], given[:-1, :-1]):
        evidence = f"each entry of {name} is the true one of the next row and column"
        return "index-shift", f"the degrees run from 1, for {evidence}. Start at P_0."
    norms = np.sqrt(np.diag(given) / np.diag(true))
    if (np.abs(norms - 1) > level).sum() > 2 and fits(true * np.outer(norms, norms)):
        evidence = f"it is D·{name}·D with D = diag({', '.join(f'{d:.5g}' for d in norms[:3])}, …)"
        advice = "Use P_n(1) = 1. If A, B and Q share D, their eigenvalues are right."
        return "normalisation", f"the polynomials in {name} are scaled otherwise, for {evidence}. {advice}"
    return None
