"""Log-log panels whose curves differ in marker as well as colour, so that they read in print."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from fslverify.paper.series import Series
from fslverify.report.figures import new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#000000")
_MARKERS = "os^Dv"


def panels(title: str, rows: int, columns: int, xlabel: str, ylabel: str) -> tuple["Figure", list["Axes"]]:
    figure = new_figure(max(4.4 * columns, 7), 4.6 if rows == 1 else 3.6 * rows)
    figure.suptitle(title)
    grid = list(figure.subplots(rows, columns, squeeze=False).flat)
    for axes in grid:
        axes.set(xscale="log", yscale="log", xlabel=xlabel, ylabel=ylabel)
        axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_formatter=NullFormatter())
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.grid(color="0.9")
    return figure, grid


def curve(axes: "Axes", series: Series, number: int, label: str | None, **style: Any) -> None:
    """Draw |series| in the style of this number. A logarithmic axis leaves out the place 0."""
    shown = (series.x > 0) | (axes.get_xscale() == "linear")
    defaults: dict[str, Any] = {"color": _COLOURS[number], "marker": _MARKERS[number], "markersize": 5, "linewidth": 1}
    defaults["fillstyle"] = "none"  # curves that coincide stay visible
    if shown.sum() > 40:
        defaults["markevery"] = 0.08
    axes.plot(series.x[shown], series.magnitudes[shown], label=label, **(defaults | style))


def guide(axes: "Axes", series: Series, slope: float, label: str | None, offset: float = 0.3) -> None:
    """A dashed line of this slope over the fitted range, beside the series."""
    x = np.array([series.x[-1] / 4, series.x[-1]])
    axes.plot(x, offset * series.magnitudes[-1] * (x / x[-1]) ** slope, "--", color="0.3", linewidth=1, label=label)


def legends(grid: list["Axes"]) -> None:
    for axes in grid:
        axes.legend(fontsize="small")
