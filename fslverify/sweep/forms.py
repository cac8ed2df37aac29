"""A sweep's table in each form, a piece at a time, so that it is never all in memory."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction

from fslverify.report.decimals import order_text, problem_cells, shared_digits
from fslverify.report.table import csv_text, latex_text, plain
from fslverify.sweep.store import Store
from fslverify.sweep.task import Result, Task

FORMAT_VERSION = 1
_TITLE = "Proved eigenvalues of the operator"
_COLUMNS = "subject,alpha,potential,domain,index,lower,upper,digits,status,reason,certificate,format_version"


def _rows(task: Task, result: Result) -> Iterator[tuple[list[str], str]]:
    """The index, lower, upper and digits of each row, and its status."""
    found = {entry["index"]: entry for entry in result.eigenvalues}
    for k in task.indices:
        if entry := found.get(k):
            cells = [str(k), entry["lower"], entry["upper"], str(entry["digits"])]
            yield cells, "proved" if entry["digits"] >= task.digits else "short"
        else:
            yield [str(k), "", "", ""], "pending" if result.status == "pending" else "failed"


def _heading(task: Task) -> str:
    return "α = {}, q = {} on ({}, {})".format(order_text(Fraction(task.alpha)), task.potential, *task.domain)


def _remark(task: Task, result: Result) -> str:
    lead = f"Short of {task.digits} digits" if result.status == "short" else result.status.capitalize()
    return f"{lead}: {result.reason}".rstrip(".") + "."


def _results(store: Store) -> Iterator[tuple[Task, Result]]:
    return ((task, store.load(task)) for task in store.sweep)


def _csv(store: Store) -> Iterator[str]:
    yield _COLUMNS + "\n"
    for task, result in _results(store):
        start = ["operator", *problem_cells(Fraction(task.alpha), task.potential, task.domain)]
        certificate, stream = store.certificate_name(task), io.StringIO()
        writer = csv.writer(stream, lineterminator="\n")
        for cells, status in _rows(task, result):
            reason = "" if status == "proved" else result.reason or ""
            row = [*start, *cells, status, reason, certificate if cells[1] else "", str(FORMAT_VERSION)]
            writer.writerow(map(csv_text, row))
        yield stream.getvalue()


def _json(store: Store) -> Iterator[str]:
    yield f'{{"format_version": {FORMAT_VERSION}, "subject": "operator", "problems": [\n'
    for task, result in _results(store):
        found = {entry["index"] for entry in result.eigenvalues}
        document = {
            "problem": {"alpha": task.alpha, "potential": task.potential, "domain": task.domain},
            "eigenvalues": result.eigenvalues,
            "digits": task.digits,
            "complete": result.status == "proved",
            "undecided": [k for k in task.indices if k not in found],
            "status": result.status,
            "reason": result.reason,
            "certificate": store.certificate_name(task) if found else None,
        }
        yield json.dumps(document, indent=1) + (",\n" if task.number < store.sweep.problems else "\n")
    yield "]}\n"


def _latex(store: Store) -> Iterator[str]:
    def across(text: str) -> str:
        return rf"\multicolumn{{4}}{{p{{0.9\linewidth}}}}{{{latex_text(text)}}} \\"

    yield f"% fslverify table, format_version {FORMAT_VERSION}. It needs \\usepackage{{longtable}}.\n"
    yield f"{{\\footnotesize\n\\begin{{longtable}}{{rllr}}\n\\caption{{{_TITLE}}} \\\\\n"
    head = "\\hline\nindex & lower & upper & digits \\\\\n"
    yield f"{head}\\endfirsthead\n{head}\\endhead\n"
    for task, result in _results(store):
        lines = [r"\hline", across(_heading(task)) + "*"]
        lines += [" & ".join(map(latex_text, cells)) + r" \\" for cells, _ in _rows(task, result) if cells[1]]
        lines += [] if result.status == "proved" else [across(_remark(task, result))]
        yield "\n".join([*lines, ""])
    yield "\\hline\n\\end{longtable}\n}\n"


def _text(store: Store) -> Iterator[str]:
    yield _TITLE + "\n"
    for task, result in _results(store):
        rows = [(str(e["index"]), shared_digits(e["lower"], e["upper"]), str(e["digits"])) for e in result.eigenvalues]
        lines = ["", _heading(task)]
        if rows:
            rows.insert(0, ("index", "eigenvalue", "digits"))
            width = max(len(row[1]) for row in rows)
            lines += [f"{k:5}   {value:{width}}   {digits}" for k, value, digits in rows]
        lines += [] if result.status == "proved" else [_remark(task, result)]
        yield "\n".join([*map(plain, lines), ""])
    yield "\nDigits before a bracket are proved; the bracket continues them to the lower and the upper bound.\n"


FORMS: dict[str, Callable[[Store], Iterable[str]]] = {"table": _text, "csv": _csv, "json": _json, "latex": _latex}
