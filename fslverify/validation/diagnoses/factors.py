"""A constant factor, on the whole eigenvalue or on the fractional Laplacian alone."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from fslverify.double.jacobi import Array
from fslverify.validation.diagnoses.evidence import NEAR, Evidence, Fit, listed

_RIESZ = "The Riesz derivative is the sum of the left and right derivatives over 2cos(απ/2); check that division."
_INTEGRAL = "The singular integral carries the constant C = 2^α Γ((1+α)/2) / (√π |Γ(−α/2)|), and its bilinear form C/2."
_TWO = "Look for a lost 2, or a step h or a half-length that is off by one."
_OTHER = "Check the normalisation: the operator's symbol is |ξ|^α."


def named_factors(alpha: float) -> Iterator[tuple[str, float, str]]:
    """The factors by which conventions differ: a name, a value and a remedy."""
    cos = math.cos(alpha * math.pi / 2)
    for name, value in (("cos(απ/2)", cos), ("2cos(απ/2)", 2 * cos)):
        for sign, c in (("", value), ("−", -value)):
            yield sign + name, c, _RIESZ
            yield f"{sign}1/({name})", 1 / c, _RIESZ
    if alpha < 2:
        c = 2**alpha * math.gamma((1 + alpha) / 2) / (math.sqrt(math.pi) * abs(math.gamma(-alpha / 2)))
        for name, value in (("C", c), ("1/C", 1 / c), ("C/2", c / 2), ("2/C", 2 / c)):
            yield f"{name} (C is the constant of the singular integral)", value, _INTEGRAL
    powers = {float(j): str(j) for j in range(-10, 11) if j}
    for multiple, name in ((1, "α"), (0.5, "(α/2)"), (2, "(2α)")):
        powers = {multiple * alpha: name, -multiple * alpha: "−" + name, **powers}
    for exponent, name in powers.items():
        yield f"2^{name} (a power of 2)", 2**exponent, _TWO
    yield "−1", -1.0, "The operator is (−Δ)^(α/2), which is positive. Change the sign."


def fits(evidence: Evidence) -> Iterator[Fit]:
    """The factor that fits best, and the interval whose length would have the same effect."""
    model, indices = evidence.model, evidence.indices
    truth = evidence.truth[indices]
    if model.alpha == 1 and np.abs(evidence.values).max() < 1e-10 * np.abs(truth).max():
        cause = "the values vanish, as they do at α = 1 under the constant factor cos(απ/2) or 2cos(απ/2)"
        yield Fit("constant-factor", cause, _RIESZ, 0.0, math.nan, 0.0)
        return
    # A negative factor turns the spectrum over, so that sorted values have the lowest index last.
    views = (
        [evidence]
        if np.array_equal(evidence.last, evidence.values)
        else [evidence, replace(evidence, values=evidence.last)]
    )
    found, lengths = [], []
    for view in views:
        weights = view.scales(truth) ** -2 / view.excuse**2
        ratio = float((weights * view.values * truth).sum() / (weights * truth * truth).sum())
        if math.isfinite(ratio) and ratio and (view is evidence or ratio < 0):
            found.append(_factor(view, "every eigenvalue", ratio, lambda c: (c * truth, c * model.floor)))
            if model.is_free and ratio > 0:
                lengths += list(_length(view, ratio, ratio * truth))
        if not model.is_free and (c := _laplacian_factor(view, 1 if view.values[0] <= view.values[-1] else -1)):
            found.append(
                _factor(
                    view,
                    "the fractional Laplacian, but not q,",
                    c,
                    lambda c: (model.eigenvalues(factor=c)[indices], model.floor),
                )
            )
            if c > 0:
                lengths += list(_length(view, c, model.eigenvalues(factor=c)[indices]))
    best = min((fit.misfit for fit, _ in found), default=0)
    named = [fit for fit, has_name in found if has_name and fit.misfit <= 30 * best]
    yield from named or [fit for fit, has_name in found if has_name or len(evidence) > 1]
    yield from lengths


def _laplacian_factor(evidence: Evidence, sign: int) -> float | None:
    """The factor on L alone that leaves no mean difference. Eigenvalues are monotone in it."""
    from scipy.optimize import brentq

    weights = 1 / (evidence.scales(evidence.values) * evidence.excuse**2)

    def mean(log: float) -> float:
        predicted = evidence.model.eigenvalues(factor=sign * math.exp(log))[evidence.indices]
        return math.asinh(float((weights * (predicted - evidence.values)).sum()))

    return sign * math.exp(brentq(mean, -9, 9, xtol=1e-9)) if mean(-9) * mean(9) < 0 else None


def _factor(
    evidence: Evidence, what: str, c: float, predict: Callable[[float], tuple[Array, float]]
) -> tuple[Fit, bool]:
    """The fit of the factor c, and whether it has a name."""
    tuned = evidence.fit("constant-factor", "", _OTHER, *predict(c))
    names = []
    for name, value, remedy in named_factors(evidence.model.alpha) if tuned.misfit <= NEAR else ():
        if abs(value / c - 1) < 0.25 and abs(value - 1) > 1e-9:
            fit = evidence.fit("constant-factor", f"{name} = {value:.5g}", remedy, *predict(value))
            names += [fit] if fit.misfit <= NEAR else []
    names.sort(key=lambda fit: round(fit.misfit, 9))
    cause = f"{what} is multiplied by a constant factor of about {c:.5g}"
    if abs(c - 1) <= NEAR:  # only a very close fit tells such a factor from a discretisation error
        names = [fit for fit in names if fit.misfit < abs(c - 1) / 30]
    if not names:
        return replace(tuned, cause=cause, fitted=True, slight=abs(c - 1) <= NEAR), False
    names = [fit for fit in names if fit.misfit <= max(30 * names[0].misfit, 1e-9)]
    cause += ", which fits " + listed([fit.cause for fit in names], "or")
    remedy = " ".join(dict.fromkeys(fit.remedy for fit in names))
    return replace(tuned if len(evidence) > 1 else names[0], cause=cause, remedy=remedy, fitted=True), True


def _length(evidence: Evidence, c: float, predicted: Array) -> Iterator[Fit]:
    """L scales as length^−α, so a positive factor on it is also another length."""
    model = evidence.model
    length = model.interval[1] - model.interval[0]
    if len(evidence) > 1 and abs(stretch := -math.log(c) / model.alpha) < math.log(1000):
        cause = f"the solver works on an interval of length about {length * math.exp(stretch):.4g}, not {length:.6g}"
        cause += "" if model.is_free else ", with q sampled on the right one"
        fit = evidence.fit(
            "domain-length", cause, "Check its step h and its scaling, or give its interval with --domain.", predicted
        )
        yield replace(fit, fitted=True, slight=abs(c - 1) <= NEAR)
