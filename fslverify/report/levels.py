"""The picture of a spectrum."""

from typing import TYPE_CHECKING

import numpy as np

from fslverify.report.figures import new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fslverify.results.spectrum import Spectrum

_LABELS = 12


def draw_levels(spectrum: "Spectrum") -> "Figure":
    problem = spectrum.problem
    a, b = problem.interval
    x = (a + b) / 2 - (b - a) / 2 * np.cos(np.linspace(0, np.pi, 501 + 8 * spectrum.indices[-1]))
    levels, potential = np.array([float(e) for e in spectrum]), problem.potential_at(x)
    floor = float(np.nanmin(potential))
    spread = levels[-1] - levels[0]
    height = 0.45 * (spread / (len(levels) - 1) if spread > (levels[-1] - floor) / 100 else levels[-1] - floor)

    figure = new_figure(8, 5)
    axes = figure.add_subplot()
    axes.plot(x, potential, color="0.35", linestyle="--", label="potential $q$")
    for place, (enclosure, level) in enumerate(zip(spectrum, levels, strict=True)):
        values = spectrum.eigenfunction(enclosure.index)(x)
        named = len(levels) <= _LABELS or place in np.linspace(0, len(levels) - 1, _LABELS).astype(int)
        label = rf"$\lambda_{{{enclosure.index}}} \approx {level:.{min(max(enclosure.digits, 2), 7)}g}$"
        (line,) = axes.plot(x, level + height * values / np.abs(values).max(), label=label if named else None)
        axes.hlines(level, a, b, color=line.get_color(), linewidth=0.6, linestyle=":")
    axes.set(xlim=(a, b), xlabel="$x$", ylabel="level, with its eigenfunction (rescaled)")
    axes.set_ylim(min(floor, levels[0] - height) - height / 4, levels[-1] + 1.5 * height)
    shown = str(problem) if len(str(problem)) <= 70 else str(problem)[:67] + "..."
    axes.set_title(f"{spectrum.subject.capitalize()}: {shown}", fontsize=10, parse_math=False)
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles[::-1], labels[::-1], loc="outside right center", frameon=False)
    return figure
