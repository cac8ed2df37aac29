"""The growth of the error with the index, at a fixed size."""

from dataclasses import replace

from fslverify.paper import plots
from fslverify.paper.findings import Result, exponent
from fslverify.paper.fitting import RULE, top_index
from fslverify.paper.lab import Lab
from fslverify.paper.published import GROWTH
from fslverify.paper.series import Series, difference
from fslverify.problem import Problem

POTENTIAL, DEGREE, DIGITS = "(x+1)/(2*(x^2+1))", 37, 21


def run(lab: Lab) -> Result:
    size, alphas = lab.choose(full=(320, list(GROWTH)), quick=(64, ["1"]))
    indices = range(top_index(size) + 1)
    title = f"Proved errors of the pencil, q = {POTENTIAL}, N = {size}, L = {DEGREE}"
    figure, (axes,) = plots.panels(title, 1, 1, "index $k$", r"$|\lambda_k^{(N)} - \lambda_k|$")
    findings, recounted, data = [], [], []
    for number, alpha in enumerate(alphas):
        problem, law = Problem(alpha, POTENTIAL), 3 * float(alpha)
        true, pencil = lab.operator(problem, indices, DIGITS), lab.matrix(problem, size, indices, DIGITS, DEGREE)
        fixed = {"alpha": alpha, "potential": POTENTIAL, "N": size}
        errors = {k: difference(pencil[k], true[k]) for k in indices}
        data.append(series := Series(f"pencil with L = {DEGREE} minus operator", fixed, "k", errors))
        findings.append(exponent(f"r: α = {alpha}", series, GROWTH[alpha], law=law, grows=True))
        from_one = replace(series, variable="k + 1", points={k + 1: error for k, error in errors.items()})
        recounted.append(exponent(f"r against k + 1: α = {alpha}", from_one, GROWTH[alpha], law=law, grows=True))
        plots.curve(axes, series, number, f"α = {alpha}")
        plots.guide(axes, series, law, "slope 3α" if alpha == alphas[-1] else None, offset=0.75)
    plots.legends([axes])
    notes = [
        f"q = {POTENTIAL}, N = {size}, L = {DEGREE}. Each error is proved: the pencil with q_L, the operator with q.",
        "The paper fits against k. The rows against k + 1, in which λ is asymptotically a power, are a second look.",
        RULE,
    ]
    title = "Growth with k: λ_k^(N) − λ_k grows like k^r, with the law r = 3α"
    return Result(title, findings + recounted, notes, data, {"growth": figure})
