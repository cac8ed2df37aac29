"""What an experiment found, as a table and as files."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, astuple, dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fslverify.paper.fitting import TOLERANCE, fit
from fslverify.paper.series import COLUMNS, Series
from fslverify.report.figures import save_figure
from fslverify.report.files import write_text
from fslverify.report.table import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A claim of the paper beside our value. `law` is the exponent that the paper's theory gives."""

    quantity: str
    paper: str
    ours: str
    last_octave: str = ""
    law: str = ""
    status: str
    range: str
    verdict: str


def verdict(agrees: bool) -> str:
    return "agrees" if agrees else "differs"


def exponent(quantity: str, series: Series, paper: float, *, law: float | None = None, grows: bool = False) -> Finding:
    """Fit the exponent of a decay, or of a growth, and set it beside the paper's."""
    line, sign = fit(series), 1 if grows else -1
    return Finding(
        quantity=quantity,
        paper=f"{paper:.2f}",
        ours=f"{sign * line.slope:.2f}",
        last_octave=f"{sign * line.last_octave:.2f}",
        law="" if law is None else f"{law:.2f}",
        status="fit to enclosures" if series.proved else "fit to estimates",
        range=f"{line.first} ≤ {series.variable} ≤ {line.last}",
        verdict=verdict(abs(sign * line.slope - paper) <= TOLERANCE * paper),
    )


@dataclass(frozen=True)
class Result:
    title: str
    findings: Sequence[Finding]
    notes: Sequence[str]
    series: Sequence[Series]
    figures: Mapping[str, "Figure"]  # by file name, without its ending

    def table(self) -> Table:
        names = [field.name for field in fields(Finding) if any(getattr(row, field.name) for row in self.findings)]
        rows = [[getattr(row, name) for name in names] for row in self.findings]
        return Table(f"{self.title}.", [name.replace("_", " ") for name in names], rows, self.notes)

    def as_dict(self) -> dict[str, Any]:
        return {"title": self.title, "findings": [asdict(row) for row in self.findings], "notes": list(self.notes)}


def summary(results: Mapping[str, Result], setting: str) -> Table:
    """The findings of several experiments, for CSV."""
    columns = ["format_version", "experiment", "setting", *(field.name for field in fields(Finding))]
    rows = [[str(FORMAT_VERSION), name, setting, *astuple(row)] for name in results for row in results[name].findings]
    return Table("", columns, rows)


def save(name: str, result: Result, setting: str, folder: Path) -> None:
    """Write each file whole or not at all."""
    rows = [[str(FORMAT_VERSION), *row] for series in result.series for row in series.rows()]
    write_text(folder / f"{name}-data.csv", Table("", ["format_version", *COLUMNS], rows).csv())
    for stem, figure in result.figures.items():
        save_figure(figure, folder / f"{stem}.png")
    write_text(folder / f"{name}.csv", summary({name: result}, setting).csv())
