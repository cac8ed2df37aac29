"""The three difference schemes and the paper's own method, on the infinite well."""

from fractions import Fraction

from fslverify import double
from fslverify.paper import plots
from fslverify.paper.findings import Finding, Result, exponent, verdict
from fslverify.paper.fitting import RULE, half_octaves
from fslverify.paper.lab import Lab
from fslverify.paper.series import Interval, Series, difference
from fslverify.problem import Problem
from fslverify.report.decimals import above
from fslverify.results.enclosure import Enclosure

INDICES, DIGITS, CLAIMED_SIZE = (0, 1), 32, 150
EPSILON = Fraction(1, 2**52)
SCHEMES = {"Ortigueira-Zoia": double.ortigueira, "WSGD": double.wsgd, "Duo-Zhang": double.quadrature}


def machine_precision(case: str, error: Interval, true: Enclosure) -> Finding:
    """The error falls as N grows, so its value at N = 150 bounds all the later ones."""
    units = error.upper / (true.lower * EPSILON)
    return Finding(
        quantity=f"relative error / ε: pencil, {case}",
        paper="order 1",
        ours=f"≤ {float(above(units)):g}",
        status="proved",
        range=f"N ≥ {CLAIMED_SIZE}",
        verdict=verdict(units <= 10),
    )


def run(lab: Lab) -> Result:
    alphas, grids = lab.choose(full=(["1.25", "1.75"], half_octaves(2048, 7)), quick=(["1.25"], half_octaves(256, 4)))
    sizes = lab.choose(full=[16, 24, 36, 50, 76, 100, CLAIMED_SIZE, 220, 320], quick=[16, 50, CLAIMED_SIZE])
    title = "Distance from the proved eigenvalue, q = 0"
    figure, grid = plots.panels(title, len(alphas), 2, "matrix size $N$", r"$|\lambda_k^{(N)} - \lambda_k|$")
    findings, data = [], []
    for row, alpha in enumerate(alphas):
        true = lab.operator(Problem(alpha), INDICES, DIGITS)
        pencils = {size: lab.matrix(Problem(alpha), size, INDICES, DIGITS) for size in sizes}
        estimates = {}
        for name, scheme in SCHEMES.items():
            lab.step(f"{name}, α = {alpha}")
            estimates[name] = {size: scheme(alpha, size=size, indices=INDICES) for size in grids}
        for k in INDICES:
            axes, case, fixed = grid[2 * row + k], f"α = {alpha}, k = {k}", {"alpha": alpha, "potential": "0", "k": k}
            for number, (name, values) in enumerate(estimates.items()):
                errors = {size: values[size][k] - float(true[k]) for size in grids}
                data.append(series := Series(f"{name} minus operator", fixed, "N", errors))
                findings.append(exponent(f"order: {name}, {case}", series, 1))
                plots.curve(axes, series, number, name)
            proved = {size: difference(pencils[size][k], true[k]) for size in sizes}
            data.append(series := Series("pencil minus operator", fixed, "N", proved))
            findings.append(machine_precision(case, proved[CLAIMED_SIZE], true[k]))
            plots.curve(axes, series, 4, "the paper's pencil (proved)")
            axes.axhline(float(EPSILON * true[k].upper), color="0.3", linestyle=":", label=r"$\varepsilon\lambda_k$")
            axes.set_title(case)
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, fontsize="small")
    notes = [
        "q = 0. The schemes run in double precision, and are measured against the operator's proved eigenvalues.",
        "ε = 2^-52. The pencil's error is that of exact arithmetic; up to 10 ε counts as machine precision.",
        RULE,
    ]
    title = "Other schemes: each is of first order, and the pencil is at machine precision from N = 150"
    return Result(title, findings, notes, data, {"schemes": figure})
