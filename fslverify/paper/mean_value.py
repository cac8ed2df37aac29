"""How fast λ_k(q) − λ_k(0) tends to the mean of q."""

from flint import arb

from fslverify import double
from fslverify.paper import plots
from fslverify.paper.findings import Result, exponent
from fslverify.paper.fitting import RULE, half_octaves, top_index
from fslverify.paper.lab import Lab
from fslverify.paper.published import MEAN_VALUE
from fslverify.paper.series import Interval, Series, difference
from fslverify.problem import Problem
from fslverify.search.effort import precision

POTENTIAL, DEGREE = "sin(2*x)-cos(3*x)", 18
DIGITS = 15  # the residual is about 1/λ, so 10 digits cancel at the top


def mean() -> Interval:
    with precision(128):
        return Interval.of(-arb(3).sin() / 3)


def run(lab: Lab) -> Result:
    size, alphas = lab.choose(full=(1000, list(MEAN_VALUE)), quick=(96, ["1.5"]))
    indices = range(top_index(size) + 1)
    sample = lab.choose(full=half_octaves(124, 4), quick=half_octaves(24, 2))  # proofs at higher k take minutes
    title = f"q = {POTENTIAL}: the pencil of size {size} (lines, estimated), the operator (marks, proved)"
    figure, (axes,) = plots.panels(title, 1, 1, "index $k$", r"$|\lambda_k(q) - \lambda_k(0) - \bar q|$")
    figure.suptitle(title, fontsize="medium")
    findings, data, gap = [], [], 0.0
    for number, alpha in enumerate(alphas):
        fixed = {"alpha": alpha, "potential": POTENTIAL}
        lab.step(f"the pencils of size {size} in double precision, α = {alpha}")
        shifts = double.solve(alpha, POTENTIAL, size=size, degree=DEGREE).values - double.solve(alpha, size=size).values
        estimates = {k: float(shifts[k]) - float(mean()) for k in indices}
        pencil = Series(f"residual of the pencil with L = {DEGREE}", fixed | {"N": size}, "k", estimates)
        loaded, free = (lab.operator(Problem(alpha, q), sample, DIGITS) for q in (POTENTIAL, "0"))
        residuals = {k: difference(loaded[k], free[k]) - mean() for k in sample}
        operator = Series("residual of the operator", fixed, "k", residuals)
        gap = max(gap, *(abs(estimates[k] / float(residuals[k]) - 1) for k in sample))
        for subject, series in ("pencil", pencil), ("operator", operator):
            findings.append(exponent(f"η: α = {alpha}, {subject}", series, MEAN_VALUE[alpha], law=float(alpha)))
            data.append(series)
        plots.curve(axes, pencil, number, None, marker="")
        plots.curve(axes, operator, number, f"α = {alpha}", linestyle="")
    plots.legends([axes])
    notes = [
        f"q = {POTENTIAL}. The pencil has N = {size} and L = {DEGREE}, and is solved in double precision for every k.",
        f"The operator's residuals are proved, at k = {', '.join(map(str, sample))}.",
        f"There the pencil's estimates differ from them by a relative {gap:.0e} at most.",
        RULE,
    ]
    title = "Mean value: λ_k(q) − λ_k(0) − (the mean of q) falls like k^-η, with the law η = α"
    return Result(title, findings, notes, data, {"mean-value": figure})
