"""Verdicts on statements, as a table, as JSON and as LaTeX."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from fslverify.report.table import Table
from fslverify.symbolic.counterexample import Counterexample
from fslverify.symbolic.identity import Verdict
from fslverify.symbolic.notation import as_latex, as_text
from fslverify.symbolic.records import Statement, spelling

_TITLE = "Symbolic proofs"
_COLUMNS = ("name", "verdict", "statement", "range", "assumes")
_NOTATION = (
    "Notation: $s = α/2$, $w = 1−x^2$, $φ_n = w^s P_n$, $P_n(1) = 1$, $L = (−Δ)^s = G^{−1}$, $D = d/dx$, "
    "$e$ = 0 or 1, $h = e+1/2$, $ν = s+h$."
)
_WIDTHS = (0.12, 0.11, 0.33, 0.15, 0.17)  # of the text, in LaTeX
_ROWS_A_PAGE = 12


@dataclass(frozen=True, repr=False)
class Result:
    """The verdict on one statement. `detail` says why it is not "proved"."""

    statement: Statement
    verdict: Verdict
    detail: str = ""
    counterexample: Counterexample | None = None

    @property
    def passed(self) -> bool:
        """Whether the statement is proved or, if it is the assumed formula, agrees with the quadrature."""
        return self.verdict in (Verdict.PROVED, Verdict.CHECKED)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"{self.statement.name}: {self.verdict}{f' ({self.detail})' if self.detail else ''}"

    def _repr_markdown_(self) -> str:
        return f"`{self!r}`\n\n{self.statement._repr_markdown_()}"

    def as_dict(self) -> dict[str, Any]:
        subject = self.statement
        return {
            "name": subject.name,
            "verdict": str(self.verdict),
            "statement": subject.text,
            "range": subject.range,
            "assumes": list(subject.assumes),
            "uses": list(subject.uses),
            "detail": self.detail,
            "counterexample": self.counterexample and self.counterexample.as_dict(),
            "argument": subject.argument,
            "claims": [claim.as_dict() for claim in subject.claims],
            "steps": [step.as_dict() for step in subject.steps],
        }


@dataclass(frozen=True, repr=False)
class Results:
    """The results of a run. Iterate over them, or take one by name. They are truthy if all passed."""

    results: tuple[Result, ...]

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    def __bool__(self) -> bool:
        return all(self.results)

    def __contains__(self, name: object) -> bool:
        return any(spelling(result.statement.name) == spelling(name) for result in self)

    def __getitem__(self, name: str) -> Result:
        return {spelling(result.statement.name): result for result in self}[spelling(name)]

    @property
    def verdict(self) -> Verdict:
        """The worst verdict. It is "proved" if each statement is proved from what it assumes, and no check failed."""
        order = (Verdict.REFUTED, Verdict.FAILED, Verdict.UNDECIDED, Verdict.PROVED, Verdict.CHECKED)
        return min((result.verdict for result in self), key=order.index)

    def _counts(self) -> dict[str, int]:
        counts = Counter(result.verdict for result in self)
        return {str(verdict): counts[verdict] for verdict in Verdict if counts[verdict]}

    def _rows(self) -> list[list[str]]:
        subjects = ((result.statement, str(result.verdict)) for result in self)
        return [[s.name, verdict, s.markup, s.range, "; ".join(s.assumes) or "nothing"] for s, verdict in subjects]

    def _notes(self) -> list[str]:
        summary = ", ".join(f"{count} {verdict}" for verdict, count in self._counts().items())
        return [*(f"{result.statement.name}: {result.detail}." for result in self if result.detail), f"{summary}."]

    def as_dict(self) -> dict[str, Any]:
        return {"verdict": str(self.verdict), "counts": self._counts(), "statements": [r.as_dict() for r in self]}

    def table(self) -> Table:
        rows = [[as_text(cell) for cell in row] for row in self._rows()]
        return Table(_TITLE, _COLUMNS, rows, [as_text(_NOTATION), *self._notes()])

    def latex(self) -> str:
        """Tables that need no package: the formulas are typeset, the cells wrap, and each table fits a page."""
        columns = "".join(rf"p{{{width}\textwidth}}" for width in _WIDTHS)
        head, *body = (
            " & ".join(rf"\raggedright {as_latex(cell)}" for cell in row) + r" \tabularnewline"
            for row in [list(_COLUMNS), *self._rows()]
        )
        lines = []
        for start in range(0, len(body), _ROWS_A_PAGE):
            caption = f"{_TITLE}, continued." if start else " ".join([f"{_TITLE}.", _NOTATION, *self._notes()])
            lines += [r"\begin{table}", r"\centering\footnotesize\setlength{\tabcolsep}{3pt}"]
            lines += [
                rf"\caption{{{as_latex(caption)}}}",
                rf"\begin{{tabular}}{{{columns}}}",
                r"\hline",
                head,
                r"\hline",
            ]
            lines += [*body[start : start + _ROWS_A_PAGE], r"\hline", r"\end{tabular}", r"\end{table}"]
        return "\n".join([*lines, ""])

    def __repr__(self) -> str:
        return self.table().text(120).rstrip()

    def _repr_html_(self) -> str:
        return self.table().html()
