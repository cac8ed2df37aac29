"""The order of convergence in N: the paper's table 1 and its two error plots."""

from fslverify.paper import plots
from fslverify.paper.findings import Result, exponent
from fslverify.paper.fitting import RULE, half_octaves
from fslverify.paper.lab import Lab
from fslverify.paper.published import ORDER_INDICES, ORDERS
from fslverify.paper.series import Series, difference
from fslverify.problem import Problem

DIGITS = 24
_FIGURES = ("order-polynomial", "order-exponential")


def errors(lab: Lab, alpha: str, potential: str, sizes: list[int]) -> list[Series]:
    problem = Problem(alpha, potential)
    true = lab.operator(problem, ORDER_INDICES, DIGITS)
    pencils = {size: lab.matrix(problem, size, ORDER_INDICES, DIGITS) for size in sizes}
    return [
        Series(
            "pencil minus operator",
            {"alpha": alpha, "potential": potential, "k": k},
            "N",
            {size: difference(pencils[size][k], true[k]) for size in sizes},
        )
        for k in ORDER_INDICES
    ]


def run(lab: Lab) -> Result:
    sizes = lab.choose(full=half_octaves(640, 4), quick=[40, 80, 160])
    findings, data, figures = [], [], {}
    for stem, (potential, table) in zip(_FIGURES, ORDERS.items(), strict=True):
        alphas, side = lab.choose(full=(list(table), 2), quick=(["1"], 1))
        title = f"Proved errors of the pencil, q = {potential}"
        figures[stem], grid = plots.panels(title, side, side, "matrix size $N$", r"$\lambda_k^{(N)} - \lambda_k$")
        for axes, alpha in zip(grid, alphas, strict=True):
            law, curves = 4 * float(alpha) + 2, errors(lab, alpha, potential, sizes)
            for number, (k, series, paper) in enumerate(zip(ORDER_INDICES, curves, table[alpha], strict=True)):
                findings.append(exponent(f"p: q = {potential}, α = {alpha}, k = {k}", series, paper, law=law))
                plots.curve(axes, series, number, f"$k$ = {k}")
            plots.guide(axes, curves[0], -law, f"slope −{law:g}")
            axes.set_title(f"α = {alpha}")
            data += curves
        plots.legends(grid)
    notes = [
        "Each error is proved: the enclosure of the pencil's eigenvalue minus that of the operator's.",
        "The pencil holds q itself, where the paper puts q_L with L = 15 for the exponential.",
        RULE,
    ]
    return Result("Order: λ_k^(N) − λ_k falls like N^-p, with the law p = 4α + 2", findings, notes, data, figures)
