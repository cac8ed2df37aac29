"""The decay of the matrices' entries, and of the local truncation error τ."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from fslverify.paper import plots
from fslverify.paper.expansion import POTENTIAL, Expansion
from fslverify.paper.findings import Finding, Result, exponent
from fslverify.paper.fitting import RULE, half_octaves, top_index
from fslverify.paper.lab import Lab
from fslverify.paper.series import Interval, Series
from fslverify.problem import Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INDEX, DIGITS = 5, 30
Found = list[tuple[Finding, Series]]

# Paths through a matrix: the row m for an even column n, and the power of n in n² − m².
PATHS: dict[str, tuple[Callable[[int], int], int]] = {
    "m = 0": (lambda n: 0, 2),
    "m = n − 2": (lambda n: n - 2, 1),
}


def _entries(lab: Lab, alpha: str, columns: list[int], axes: "Axes") -> Found:
    lab.step(f"the entries of B and Q, α = {alpha}")
    pencil = Problem(alpha, POTENTIAL).galerkin(columns[-1] + 1, DIGITS)
    found: Found = []
    for letter, matrix in ("b", pencil.B), ("q", pencil.Q):
        for path, (row, power) in PATHS.items():
            points = {n: Interval.of(matrix[row(n), n]) for n in columns}
            series = Series(f"{letter}_mn at {path}", {"alpha": alpha, "potential": POTENTIAL}, "n", points)
            law = power * (float(alpha) + 1)
            plots.curve(axes, series, len(found), f"${letter}_{{mn}}$, {path}")
            if letter == "b":
                plots.guide(axes, series, -law, None)
            found.append((exponent(f"decay of {series.quantity}: α = {alpha}", series, law), series))
    axes.set(title=f"α = {alpha}: entries (proved)", xlabel="column $n$", ylabel="absolute value")
    return found


def _truncation(lab: Lab, alpha: str, sizes: list[int], reference: int, axes: "Axes") -> Found:
    expansion = Expansion(lab, alpha, [INDEX], reference)
    found: Found = []
    for name, m, multiple in ("first", 0, 4), ("last", -1, 3):
        fixed, law = {"alpha": alpha, "potential": POTENTIAL, "k": INDEX}, multiple * float(alpha) + 2
        series = Series(f"{name} entry of tau", fixed, "N", expansion.truncation_error(INDEX, m, sizes))
        plots.curve(axes, series, len(found), f"{name} entry")
        plots.guide(axes, series, -law, None)
        found.append((exponent(f"decay of τ's {name} entry: α = {alpha}", series, law), series))
    axes.set(title=f"α = {alpha}: truncation error (estimated)", xlabel="matrix size $N$", ylabel=r"$|\tau_m^{(N)}|$")
    return found


def run(lab: Lab) -> Result:
    reference, alphas = lab.choose(full=(2048, ["0.75", "1.5"]), quick=(400, ["1.5"]))
    sizes = half_octaves(top_index(reference), lab.choose(full=5, quick=2))
    figure, grid = plots.panels(f"q = {POTENTIAL}; the dashed lines have the paper's slopes", len(alphas), 2, "", "")
    found = []
    for row, alpha in enumerate(alphas):
        found += _entries(lab, alpha, sizes, grid[2 * row])
        found += _truncation(lab, alpha, sizes, reference, grid[2 * row + 1])
    plots.legends(grid)
    notes = [
        f"q = {POTENTIAL}. The entries are proved. τ is that of k = {INDEX}, estimated from the pencil of size "
        f"{reference} in double precision.",
        RULE,
    ]
    title = "Entries fall like (n² − m²)^-(α+1); τ's first and last entries like N^-(4α+2) and N^-(3α+2)"
    return Result(title, [pair[0] for pair in found], notes, [pair[1] for pair in found], {"entries": figure})
