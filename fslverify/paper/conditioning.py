"""A change of q moves each eigenvalue of the pencil by at most its sup norm."""

from fractions import Fraction

from fslverify.paper import plots
from fslverify.paper.findings import Finding, Result
from fslverify.paper.lab import Lab
from fslverify.paper.series import Interval, Series, difference
from fslverify.problem import Problem
from fslverify.report.decimals import outward

POTENTIAL, DIGITS = "exp(x)", 25

# Each change, with its exact sup norm. All but the last two have mean 0.
CHANGES = {
    "1e-8*x": Fraction(1, 10**8),
    "1e-3*cos(4*pi*x)": Fraction(1, 1000),
    "sign(x)": Fraction(1),
    "1000*x^2": Fraction(1000),
    "1/10": Fraction(1, 10),
}


def judge(ratios: list[Interval]) -> str:
    """Enclosures cannot prove an equality, so the bound counts as attained if they hold 1."""
    if any(ratio.lower > 1 for ratio in ratios):
        return "differs"
    return "agrees" if all(ratio.upper <= 1 for ratio in ratios) else "attained"


def run(lab: Lab) -> Result:
    size, alphas = lab.choose(full=(40, ["0.75", "1.5"]), quick=(8, ["1.5"]))
    indices = range(size)
    title = f"Proved shifts of the pencil's eigenvalues, q = {POTENTIAL}, N = {size}"
    ylabel = r"$|\lambda_k^{(N)}(q + \delta) - \lambda_k^{(N)}(q)|\ /\ \|\delta\|_\infty$"
    figure, grid = plots.panels(title, 1, len(alphas), "index $k$", ylabel)
    findings, data = [], []
    for axes, alpha in zip(grid, alphas, strict=True):
        axes.set(title=f"α = {alpha}", xscale="linear")
        before = lab.matrix(Problem(alpha, POTENTIAL), size, indices, DIGITS)
        for number, (change, norm) in enumerate(CHANGES.items()):
            potential = f"{POTENTIAL}+{change}"
            after = lab.matrix(Problem(alpha, potential), size, indices, DIGITS)
            shifts = [abs(difference(after[k], before[k])) for k in indices]
            ratios = [Interval(shift.lower / norm, shift.upper / norm) for shift in shifts]
            fixed = {"alpha": alpha, "potential": potential, "N": size}
            data.append(series := Series("shift of the pencil over the sup norm", fixed, "k", dict(enumerate(ratios))))
            ends = outward(max(ratio.lower for ratio in ratios), max(ratio.upper for ratio in ratios), -6)
            findings.append(
                Finding(
                    quantity=f"largest ratio: α = {alpha}, δ = {change}",
                    paper="≤ 1",
                    ours="[{}, {}]".format(*ends),
                    status="proved",
                    range=f"0 ≤ k ≤ {size - 1}",
                    verdict=judge(ratios),
                )
            )
            plots.curve(axes, series, number, f"δ = {change}")
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, fontsize="small")
    notes = [
        f"q = {POTENTIAL}, N = {size}. The ratio is |λ_k^(N)(q + δ) − λ_k^(N)(q)| / ‖δ‖∞, from enclosures.",
        '"attained": the enclosure holds 1. A constant moves every eigenvalue by exactly itself.',
    ]
    title = "Conditioning: a change δ of q moves λ_k^(N) by at most ‖δ‖∞"
    return Result(title, findings, notes, data, {"conditioning": figure})
