"""The decay of an eigenfunction's coefficients, and the paper's estimate ĉ_n of them."""

import numpy as np

from fslverify.paper import plots
from fslverify.paper.expansion import POTENTIAL, Expansion
from fslverify.paper.findings import Finding, Result, exponent, verdict
from fslverify.paper.fitting import RULE, top_index
from fslverify.paper.lab import Lab
from fslverify.paper.series import Series

CLOSE = 0.1


def closeness(case: str, k: int, c: np.ndarray, predicted: np.ndarray) -> list[Finding]:
    deviation = np.abs(predicted / c - 1)
    worst, start = deviation[3 * k :].max(), np.flatnonzero(deviation > CLOSE).max(initial=-1) + 1
    common = {"status": "estimated", "range": f"{3 * k} ≤ n ≤ {len(c) - 1}", "verdict": verdict(worst <= CLOSE)}
    onset = f"n = {start}" if start < len(c) else "never"
    return [
        Finding(quantity=f"largest |ĉ_n/c_n − 1|: {case}", paper="small", ours=f"{worst:.0%}", **common),
        Finding(
            quantity=f"within {CLOSE:.0%} from: {case}",
            paper=f"n = {3 * k}",
            ours=onset,
            **common | {"range": f"0 ≤ n ≤ {len(c) - 1}"},
        ),
    ]


def run(lab: Lab) -> Result:
    size, alphas, indices = lab.choose(full=(2048, ["0.75", "1.5"], [5, 10, 25]), quick=(400, ["1.5"], [5]))
    count = top_index(size) + 1
    title = f"Coefficients $c_n$ (solid) and the paper's $\\hat c_n$ (dashed), q = {POTENTIAL}; estimated"
    figure, grid = plots.panels(title, len(alphas), 2, "degree $n$", "$|c_n|$")
    findings, data = [], []
    for row, alpha in enumerate(alphas):
        expansion = Expansion(lab, alpha, indices, size)
        for number, k in enumerate(indices):
            case, fixed = f"α = {alpha}, k = {k}", {"alpha": alpha, "potential": POTENTIAL, "N": size, "k": k}
            c, predicted = expansion.coefficients(k)[:count], expansion.predicted(k)[:count]
            findings += closeness(case, k, c, predicted)
            for parity, name in enumerate(("even", "odd")):
                axes = grid[2 * row + parity]
                found, law = (
                    Series(quantity, fixed, "n", {n: float(values[n]) for n in range(parity, count, 2)})
                    for quantity, values in (("c_n", c), ("predicted c_n", predicted))
                )
                findings.append(exponent(f"decay, {name} n: {case}", found, 2 * float(alpha) + 1))
                plots.curve(axes, found, number, f"$k$ = {k}")
                plots.curve(axes, law, number, None, linestyle="--", marker="")
                axes.set_title(f"α = {alpha}, {name} $n$")
                data += [found, law]
    plots.legends(grid)
    notes = [
        f"q = {POTENTIAL}. λ is proved; c_n is estimated by the pencil of size {size} in double precision.",
        f"The paper puts no number on c_n ≈ ĉ_n; here it means within {CLOSE:.0%}.",
        RULE,
    ]
    title = "Coefficients: c_n ≈ ĉ_n for n ≥ 3k, and c_n falls like n^-(2α+1)"
    return Result(title, findings, notes, data, {"coefficients": figure})
